package io.rankcache.trace.internal.io;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** A stream whose beginning can be examined before it is read, on a pipe too. */
public final class Lookahead extends InputStream {
  private final InputStream in;
  private byte[] head = new byte[Bytes.PAD];
  private int position;
  private int length;
  private boolean ended;

  public Lookahead(InputStream in) {
    this.in = in;
  }

  /** Buffers at least this many unread bytes, or all that are left, and returns how many. */
  public int peek(int wanted) throws IOException {
    if (position > 0) {
      length -= position;
      System.arraycopy(head, position, head, 0, length);
      position = 0;
    }
    while (length < wanted && !ended) {
      if (length + Bytes.PAD == head.length) {
        head = Arrays.copyOf(head, Math.min(wanted, 4 * length + 4096) + Bytes.PAD);
      }
      int read = in.read(head, length, Math.min(wanted, head.length - Bytes.PAD) - length);
      ended = read < 0;
      length += Math.max(read, 0);
    }
    return length;
  }

  /** The bytes that the last {@link #peek} holds, from index 0. */
  public byte[] head() {
    return head;
  }

  /** Whether the last {@link #peek} reached the end of the stream. */
  public boolean isWhole() {
    return ended;
  }

  /** Whether the unread bytes begin with the signature, given as one character per byte. */
  boolean startsWith(String signature) throws IOException {
    int held = peek(signature.length());
    return Bytes.startsWith(head, 0, held, signature);
  }

  void drop(int count) {
    position += count;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int from, int wanted) throws IOException {
    if (position == length) {
      return ended ? -1 : in.read(bytes, from, wanted);
    }
    int count = Math.min(wanted, length - position);
    System.arraycopy(head, position, bytes, from, count);
    position += count;
    return count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
