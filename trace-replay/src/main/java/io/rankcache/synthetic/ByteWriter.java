package io.rankcache.synthetic;

import java.io.IOException;
import java.io.OutputStream;

/** Buffers ASCII text and numbers without the locks and strings of the JDK's writers. */
final class ByteWriter {
  private static final int LONGEST_PIECE = 128;

  private final OutputStream out;
  private final byte[] buffer = new byte[1 << 16];

  private int length;

  ByteWriter(OutputStream out) {
    this.out = out;
  }

  ByteWriter text(String ascii) throws IOException {
    makeRoom();
    for (int i = 0; i < ascii.length(); i++) {
      buffer[length++] = (byte) ascii.charAt(i);
    }
    return this;
  }

  /** Writes a number that is not negative. */
  ByteWriter decimal(long value) throws IOException {
    makeRoom();
    int start = length;
    for (long rest = value; rest > 0 || length == start; rest /= 10) {
      length++;
    }
    long rest = value;
    for (int i = length - 1; i >= start; i--, rest /= 10) {
      buffer[i] = (byte) ('0' + rest % 10);
    }
    return this;
  }

  ByteWriter littleEndian(long value, int bytes) throws IOException {
    makeRoom();
    for (int i = 0; i < bytes; i++) {
      buffer[length++] = (byte) (value >>> (Byte.SIZE * i));
    }
    return this;
  }

  void flush() throws IOException {
    out.write(buffer, 0, length);
    out.flush();
    length = 0;
  }

  private void makeRoom() throws IOException {
    if (length > buffer.length - LONGEST_PIECE) {
      flush();
    }
  }
}
