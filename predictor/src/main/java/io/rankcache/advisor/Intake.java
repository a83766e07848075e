package io.rankcache.advisor;

import com.github.benmanes.caffeine.cache.Ticker;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The request path: carries reads from any number of threads into a {@link ReadLog}.
 *
 * <p>Each thread writes to a batch chosen by its id, with plain stores, and takes the log's lock to
 * empty it. Batches reorder the threads' reads, so a batch holds one read unless it fills within
 * {@link #BUSY_NANOS}. Two threads that share a batch and run at the same instant can overwrite a
 * read, which a sample tolerates. None is counted twice, since the log zeroes what it takes.
 */
final class Intake {
  private static final int BATCH = 256;
  private static final int BATCH_BYTES = 8 * BATCH + 128;
  private static final int MAX_BATCHES = 256;
  private static final long BUSY_NANOS = 200_000;

  private final @Nullable Batch[] batches;
  private final Ticker ticker;
  private final ReadLog log;

  private boolean closed;

  @SuppressWarnings("UnusedVariable") // The padding.
  private static final class Batch {
    final long[] reads = new long[BATCH];
    int count;
    int limit = 1;
    long emptiedAt;

    // A cache line between two threads' counts.
    long pad0;
    long pad1;
    long pad2;
    long pad3;
    long pad4;
    long pad5;
    long pad6;
  }

  Intake(long bytes, long windowNanos, Ticker ticker, LongSupplier largestCapacity) {
    int wanted = Math.min(MAX_BATCHES, 16 * Runtime.getRuntime().availableProcessors());
    int count = Integer.highestOneBit((int) Math.min(wanted, bytes / 16 / BATCH_BYTES));
    this.batches = new Batch[count];
    this.ticker = ticker;
    this.log = new ReadLog(bytes - (long) count * BATCH_BYTES, windowNanos, largestCapacity);
  }

  void add(long keyHash, boolean hit) {
    int index = (int) Thread.currentThread().getId() & (batches.length - 1);
    Batch batch = batches[index];
    if (batch == null) {
      batch = newBatch(index);
    }
    int count = batch.count;
    batch.reads[count & (BATCH - 1)] = (keyHash & -2) | (hit ? 1 : 0);
    batch.count = count + 1;
    if (count + 1 >= batch.limit) {
      empty(batch);
    }
  }

  /** Shows the reader every read so far, without holding up those that follow. */
  <T> T read(Function<ReadLog.View, T> reader) {
    long now = ticker.read();
    ReadLog.View view;
    synchronized (log) {
      for (Batch batch : batches) {
        if (batch != null && holdsReads(batch)) {
          append(batch, now);
        }
      }
      view = log.borrow(now);
    }
    try {
      return reader.apply(view);
    } finally {
      synchronized (log) {
        log.giveBack();
      }
    }
  }

  void close() {
    synchronized (log) {
      closed = true;
      log.clear();
    }
  }

  private Batch newBatch(int index) {
    synchronized (log) {
      Batch batch = batches[index];
      if (batch == null) {
        batch = new Batch();
        batches[index] = batch;
      }
      return batch;
    }
  }

  private void empty(Batch batch) {
    long now = ticker.read();
    synchronized (log) {
      append(batch, now);
      batch.count = 0;
    }
    batch.limit = now - batch.emptiedAt < BUSY_NANOS ? Math.min(BATCH, 2 * batch.limit) : 1;
    batch.emptiedAt = now;
  }

  private static boolean holdsReads(Batch batch) {
    int count = batch.count;
    return count > 0 && batch.reads[(count - 1) & (BATCH - 1)] != 0;
  }

  private void append(Batch batch, long now) {
    if (!closed) {
      log.append(batch.reads, Math.min(BATCH, batch.count), now);
    }
  }
}
