package io.rankcache.trace.internal.io;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/** The whole lines of a file that start within a range of bytes. */
public final class LineRange extends FilterInputStream {
  private final long to;
  private long position;
  private boolean started;
  private boolean ended;

  /** The stream must begin one byte early, to show whether a line starts at {@code from}. */
  public LineRange(InputStream in, long from, long to) {
    super(in);
    this.to = to;
    this.position = Math.max(0, from - 1);
    this.started = from == 0;
    this.ended = from >= to;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    while (!ended) {
      int read = in.read(bytes, offset, length);
      if (read < 0) {
        break;
      }
      int first = 0;
      while (!started && first < read) {
        started = bytes[offset + first++] == '\n';
      }
      // The range's last line ends at the first line feed from its last byte on.
      int last = (int) Math.min(read, Math.max(0, to - 1 - position));
      while (!ended && last < read) {
        ended = bytes[offset + last++] == '\n';
      }
      position += read;
      if (first < last) {
        System.arraycopy(bytes, offset + first, bytes, offset, last - first);
        return last - first;
      }
    }
    return -1;
  }
}
