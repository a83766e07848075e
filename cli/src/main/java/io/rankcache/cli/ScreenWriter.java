package io.rankcache.cli;

import io.rankcache.report.internal.output.Text;
import java.io.IOException;
import java.io.Writer;

/** Escapes control codes, except line feeds, in text that goes to a terminal. */
final class ScreenWriter extends Writer {
  private final Writer out;

  ScreenWriter(Writer out) {
    this.out = out;
  }

  @Override
  public void write(char[] text, int from, int length) throws IOException {
    String[] lines = new String(text, from, length).split("\n", -1);
    for (int i = 0; i < lines.length; i++) {
      out.write((i == 0 ? "" : "\n") + Text.printable(lines[i]));
    }
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
