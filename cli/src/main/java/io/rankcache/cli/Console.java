package io.rankcache.cli;

import io.rankcache.report.internal.output.Text;
import java.io.BufferedInputStream;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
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
 * @param onScreen whether {@code out} is a terminal, which would obey control codes in a key
 */
record Console(
    InputStream in, OutputStream out, PrintStream err, boolean interactive, boolean onScreen) {
  private static final int OUTPUT = 1;
  private static final int ERROR = 2;

  Console {
    // Marks let a command look at the start of its input before it reads it.
    in = in.markSupported() ? in : new BufferedInputStream(in);
  }

  static Console standard() {
    // Unlike System.out, this stream reports a failed write.
    FileOutputStream out = new FileOutputStream(FileDescriptor.out);
    PrintStream err =
        new PrintStream(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8);
    return new Console(System.in, out, err, isTerminal(ERROR), isTerminal(OUTPUT));
  }

  interface Printing {
    void to(Writer out) throws IOException;
  }

  /** Prints results as UTF-8, whatever the machine's locale. */
  void print(Printing printing) throws IOException {
    print(out, onScreen ? writer -> printing.to(new ScreenWriter(writer)) : printing);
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

  /** Looks in Linux's /proc, since Java only tells whether input and output are both terminals. */
  @SuppressWarnings("SystemConsoleNull") // Wrong only on Java 22 to 24, and then only off Linux.
  private static boolean isTerminal(int descriptor) {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException e) {
      return System.console() != null;
    }
  }
}
