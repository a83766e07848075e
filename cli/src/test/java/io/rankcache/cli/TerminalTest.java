package io.rankcache.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.InvalidPathException;
import org.junit.jupiter.api.Test;

class TerminalTest {
  private static final String KEYS = "a\033[2Jb\na\033[2Jb\n";

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();

  @Test
  void csv_onScreen_spellsOutControlCodes() {
    Main.run(console(true), "fit", "-", "--format", "keys", "--csv");
    assertThat(out.toString(UTF_8)).isEqualTo("key,rate\na\\x1b[2Jb,2.0\n");
  }

  @Test
  void csv_inPipe_keepsControlCodes() {
    Main.run(console(false), "fit", "-", "--format", "keys", "--csv");
    assertThat(out.toString(UTF_8)).isEqualTo("key,rate\na\033[2Jb,2.0\n");
  }

  @Test
  void nameOutsideTheLocale_namesTheRemedy() {
    String reason = "Malformed input or input contains unmappable characters";
    Failures.report(new InvalidPathException("é.log", reason), console(false));
    assertThat(err.toString(UTF_8)).contains("'é.log'", "LC_ALL=C.UTF-8");
  }

  private Console console(boolean onScreen) {
    return new Console(
        new ByteArrayInputStream(KEYS.getBytes(UTF_8)),
        out,
        new PrintStream(err, true, UTF_8),
        false,
        onScreen);
  }
}
