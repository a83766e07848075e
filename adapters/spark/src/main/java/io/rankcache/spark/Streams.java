package io.rankcache.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rankcache.report.internal.output.Text;
import java.io.IOException;
import java.io.PrintStream;

/** The driver's standard streams. Results go to {@code out}, and all else to {@code err}. */
record Streams(PrintStream out, PrintStream err) {

  /** Prints as UTF-8, whatever the driver's locale. */
  void print(String results) throws IOException {
    out.write(results.getBytes(UTF_8));
    if (out.checkError()) {
      throw new IOException("standard output is full or closed");
    }
  }

  /** Prints one line on standard error. */
  void tell(String message) {
    err.writeBytes(("rankcache: " + Text.printable(message) + "\n").getBytes(UTF_8));
    err.flush();
  }
}
