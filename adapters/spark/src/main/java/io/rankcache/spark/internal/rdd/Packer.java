package io.rankcache.spark.internal.rdd;

import io.rankcache.trace.internal.io.ByteBuilder;
import java.util.Arrays;

/** Writes the records of a shuffle, which {@link Unpacker} reads. */
public final class Packer {
  private final ByteBuilder out = new ByteBuilder();

  /** Adds a varint: seven bits in each byte, so that small numbers are short. */
  public Packer number(long value) {
    long rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      out.append((int) rest | 0x80);
    }
    out.append((int) rest);
    return this;
  }

  /** Adds a zigzag varint, which is short for small negative numbers too. */
  public Packer signed(long value) {
    return number(value << 1 ^ value >> (Long.SIZE - 1));
  }

  /** Adds size evidence, rotated so that the kind in its top three bits does not make it long. */
  public Packer evidence(long evidence) {
    return number(Long.rotateLeft(evidence, 3));
  }

  /** Adds a number such that the order of the bytes is the order of the numbers. */
  public Packer sortable(long value) {
    for (int shift = Long.SIZE - Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
      out.append((int) ((value ^ Long.MIN_VALUE) >>> shift));
    }
    return this;
  }

  /** Adds a length and then the bytes, so that no packed text is a prefix of another. */
  public Packer text(byte[] bytes) {
    number(bytes.length);
    out.append(bytes, 0, bytes.length);
    return this;
  }

  public int length() {
    return out.length();
  }

  /** Returns what was added, and starts afresh. */
  public byte[] take() {
    byte[] record = Arrays.copyOf(out.bytes(), out.length());
    out.truncate(0);
    return record;
  }
}
