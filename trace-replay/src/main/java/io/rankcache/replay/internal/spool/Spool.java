package io.rankcache.replay.internal.spool;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.rankcache.predictor.Requests;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A growing sequence of ints that takes bounded memory: the start stays on the heap, and the rest
 * goes to a temporary file. On Unix that file loses its name as soon as it is open, so nothing is
 * left behind however the process ends.
 *
 * <p>One thread appends; afterwards any number may read.
 */
public final class Spool implements AutoCloseable {
  /** The most ints that one read or write of the file moves. */
  public static final int BATCH = 1 << 14;

  private static final int HEAP_LIMIT = 1 << 20;
  private static final ThreadLocal<ByteBuffer> BUFFER =
      ThreadLocal.withInitial(
          () -> ByteBuffer.allocateDirect(BATCH * Integer.BYTES).order(ByteOrder.nativeOrder()));

  private int[] head = new int[0];
  private @Nullable FileChannel tail;
  private long length;

  public long length() {
    return length;
  }

  /**
   * Appends the first {@code count} values.
   *
   * @throws UncheckedIOException if the temporary file cannot be written
   */
  public void append(int[] values, int count) {
    int done = (int) Math.max(0, Math.min(count, HEAP_LIMIT - length));
    if (done > 0) {
      if (length + done > head.length) {
        head = Arrays.copyOf(head, (int) Math.min(HEAP_LIMIT, 2 * (length + done)));
      }
      System.arraycopy(values, 0, head, (int) length, done);
      length += done;
    }
    try {
      for (; done < count; done += BATCH) {
        int part = Math.min(BATCH, count - done);
        ByteBuffer bytes = BUFFER.get().clear().limit(part * Integer.BYTES);
        bytes.asIntBuffer().put(values, done, part);
        while (bytes.hasRemaining()) {
          tail().write(bytes);
        }
        length += part;
      }
    } catch (IOException e) {
      throw failure("write", e);
    }
  }

  /** Copies {@code count} values from {@code position} on into {@code into}, at {@code offset}. */
  public void read(long position, int[] into, int offset, int count) {
    int done = (int) Math.max(0, Math.min(count, HEAP_LIMIT - position));
    if (done > 0) {
      System.arraycopy(head, (int) position, into, offset, done);
    }
    try {
      for (; done < count; done += BATCH) {
        int part = Math.min(BATCH, count - done);
        long start = (position + done - HEAP_LIMIT) * Integer.BYTES;
        ByteBuffer bytes = BUFFER.get().clear().limit(part * Integer.BYTES);
        while (bytes.hasRemaining()) {
          if (tail().read(bytes, start + bytes.position()) < 0) {
            throw new EOFException("it ends early");
          }
        }
        bytes.flip().asIntBuffer().get(into, offset + done, part);
      }
    } catch (IOException e) {
      throw failure("read", e);
    }
  }

  /** Passes all values to the sink in order, in batches of an even length but for the last. */
  public void scan(Requests.Sink sink) {
    int[] batch = new int[BATCH];
    for (long position = 0; position < length; position += BATCH) {
      int count = (int) Math.min(BATCH, length - position);
      read(position, batch, 0, count);
      sink.accept(batch, count);
    }
  }

  @Override
  public void close() {
    try {
      if (tail != null) {
        tail.close();
      }
    } catch (IOException e) {
      throw failure("close", e);
    }
  }

  private FileChannel tail() throws IOException {
    if (tail == null) {
      tail =
          FileChannel.open(Files.createTempFile("rankcache", null), READ, WRITE, DELETE_ON_CLOSE);
    }
    return tail;
  }

  private static UncheckedIOException failure(String action, IOException cause) {
    return new UncheckedIOException(
        "cannot %s a temporary file in %s (%s); name a directory with room by -Djava.io.tmpdir=DIR"
            .formatted(action, System.getProperty("java.io.tmpdir"), cause),
        cause);
  }
}
