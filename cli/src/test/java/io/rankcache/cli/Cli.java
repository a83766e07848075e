package io.rankcache.cli;

import io.rankcache.testing.Command;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Runs the command line within the test's own process. */
final class Cli {
  private Cli() {}

  /**
   * Takes standard input, then arguments: words to be split at spaces, and any that must not be.
   */
  static Command run(String input, String words, Object... more) {
    String[] first = words.isEmpty() ? new String[0] : words.split(" ");
    String[] arguments = Arrays.copyOf(first, first.length + more.length);
    for (int i = 0; i < more.length; i++) {
      arguments[first.length + i] = more[i].toString();
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Console console =
        new Console(
            new ByteArrayInputStream(input.getBytes(StandardCharsets.UTF_8)),
            out,
            new PrintStream(err, true, StandardCharsets.UTF_8),
            false,
            false);
    int status = Main.run(console, arguments);
    return new Command(
        status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
  }

  static JsonNode json(String input, String words, Object... more) {
    return JsonMapper.shared().readTree(run(input, words, more).succeeded());
  }
}
