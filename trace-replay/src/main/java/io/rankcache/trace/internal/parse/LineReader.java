package io.rankcache.trace.internal.parse;

import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Splits a stream into lines for a parser, in place. Overlong lines are skipped, not buffered. */
public final class LineReader {
  private static final int BUFFER = 1 << 17;

  /** Bytes per call of {@link #lines}: short calls are compiled without on-stack replacement. */
  private static final int RUN = 512;

  private final LineParser parser;
  private final Emitter out;
  private byte[] buffer = new byte[BUFFER + Bytes.PAD];

  private LineReader(LineParser parser, Emitter out) {
    this.parser = parser;
    this.out = out;
  }

  /** Passes every line that is not blank to the parser, without its end or a byte-order mark. */
  public static void read(InputStream in, LineParser parser, Emitter out) throws IOException {
    new LineReader(parser, out).readAll(in);
    parser.finish(out);
  }

  private void readAll(InputStream in) throws IOException {
    int held = 0;
    boolean overlong = false;
    while (!out.isDone()) {
      int read = in.read(buffer, held, buffer.length - Bytes.PAD - held);
      if (read < 0) {
        if (held > 0) {
          line(buffer, 0, held);
        }
        return;
      }
      int end = held + read;
      int start = 0;
      if (overlong) {
        int feed = Bytes.find(buffer, 0, end, '\n');
        overlong = feed == end;
        start = Math.min(end, feed + 1);
      }
      int complete = end;
      while (complete > Math.max(start, held) && buffer[complete - 1] != '\n') {
        complete--;
      }
      while (start < complete && complete > held && !out.isDone()) {
        start = lines(buffer, start, Math.min(complete, start + RUN), complete);
      }
      held = end - start;
      if (start > 0) {
        System.arraycopy(buffer, start, buffer, 0, held);
      }
      if (held == buffer.length - Bytes.PAD && !out.isDone()) {
        held = makeRoom(held);
        overlong = held == 0;
      }
    }
  }

  /** Makes room in a buffer that one line fills, and returns how much of the line is kept. */
  private int makeRoom(int held) {
    int zeros = 0;
    while (zeros < held - 1 && buffer[zeros] == 0) {
      zeros++;
    }
    if (zeros > 0) {
      System.arraycopy(buffer, zeros, buffer, 0, held - zeros);
      return held - zeros;
    }
    if (held <= Limits.LINE) {
      buffer = Arrays.copyOf(buffer, Limits.LINE + "\r\n".length() + Bytes.PAD);
      return held;
    }
    out.nextLine();
    out.skipped();
    out.warn(
        "long line",
        "Line " + out.line() + " of " + out.counts().name() + " is past the limit of 1 MiB.");
    return 0;
  }

  /** Parses the lines that start before {@code stop}, and returns where the next one starts. */
  private int lines(byte[] bytes, int from, int stop, int end) {
    int start = from;
    while (start < stop && !out.isDone()) {
      int feed = Bytes.find(bytes, start, end, '\n');
      line(bytes, start, feed);
      start = feed + 1;
    }
    return start;
  }

  private void line(byte[] bytes, int from, int to) {
    out.nextLine();
    int start = from;
    int end = to;
    while (end > start && bytes[end - 1] <= '\r' && isEndMark(bytes[end - 1])) {
      end--;
    }
    if (bytes[start] <= ' ') {
      start = contentStart(bytes, start, end);
    }
    if (start < end) {
      parser.parse(bytes, start, end, out);
    }
  }

  private static boolean isEndMark(byte value) {
    return value == '\r' || value == 0;
  }

  /**
   * The start of a line's content, after any byte-order marks, zeros and DOS end-of-file marks that
   * concatenation or a crash has left. Returns {@code to} for a blank line.
   */
  static int contentStart(byte[] bytes, int from, int to) {
    int start = from;
    while (start < to) {
      if (bytes[start] == 0 || bytes[start] == 0x1A) {
        start++;
      } else if (Bytes.startsWith(bytes, start, to, "\357\273\277")) {
        start += 3;
      } else {
        break;
      }
    }
    return Bytes.skipBlanks(bytes, start, to) == to ? to : start;
  }
}
