package io.rankcache.trace.internal.io;

import java.util.Arrays;

/** A growing array of bytes that keeps {@link Bytes#PAD} to spare. */
public final class ByteBuilder {
  private byte[] bytes = new byte[256];
  private int length;

  /** The array, which is replaced when it grows. */
  public byte[] bytes() {
    return bytes;
  }

  public int length() {
    return length;
  }

  /** Forgets all but the first {@code kept} bytes. */
  public ByteBuilder truncate(int kept) {
    length = kept;
    return this;
  }

  public ByteBuilder append(byte[] source, int from, int to) {
    reserve(to - from);
    System.arraycopy(source, from, bytes, length, to - from);
    length += to - from;
    return this;
  }

  /** Adds the low byte of the value. */
  public ByteBuilder append(int value) {
    reserve(1);
    bytes[length++] = (byte) value;
    return this;
  }

  private void reserve(int more) {
    if (length + more + Bytes.PAD > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, length + more + Bytes.PAD));
    }
  }
}
