package io.rankcache.cli;

import io.rankcache.cli.internal.Text;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * A command's standard streams. Results go to {@code out}, and all else to {@code err}.
 *
 * @param interactive whether {@code err} is a terminal, on which progress can be drawn
 */
record Console(InputStream in, OutputStream out, PrintStream err, boolean interactive) {

  /** Writes some text. */
  interface Printing {
    void to(Writer out) throws IOException;
  }

  /** Prints results as UTF-8, whatever the machine's locale. */
  void print(Printing printing) throws IOException {
    print(out, printing);
  }

  static void print(OutputStream stream, Printing printing) throws IOException {
    Writer writer = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8));
    printing.to(writer);
    writer.flush();
  }

  void warn(List<String> sentences) {
    sentences.forEach(sentence -> tell("warning: " + sentence));
  }

  /** Prints one line on standard error. */
  void tell(String message) {
    err.println("rankcache: " + Text.printable(message));
  }

  /** Java can only say whether input and output both are terminals, so Linux is asked first. */
  @SuppressWarnings("SystemConsoleNull") // Wrong only on Java 22 to 24, and then only off Linux.
  static boolean errorIsTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException e) {
      return System.console() != null;
    }
  }
}
