package io.rankcache.advisor;

import com.github.benmanes.caffeine.cache.Ticker;
import io.rankcache.advisor.internal.events.CacheRules;
import io.rankcache.advisor.internal.events.Tap;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The request path: carries events from any number of threads into an {@link EventLog}.
 *
 * <p>Each thread adds its reads to a batch chosen by its id, without synchronization, and moves the
 * batch to the log under the log's lock. If the lock is taken, the thread keeps filling its batch
 * and waits only once that is full. Batching reorders reads across threads, so a batch is emptied
 * after about {@link #BATCH_NANOS} of traffic, which in most services is one read. Two threads that
 * share a batch can overwrite each other's read, a loss that a sample tolerates. No read is counted
 * twice, since the log zeroes the cells that it takes.
 *
 * <p>The order of a key's misses and writes matters across threads, so those of a sampled key empty
 * the batch and go to the log at once. The cache's clock is read only when a batch is emptied.
 */
final class Intake {
  private static final int BATCH = 512;
  private static final int BATCH_BYTES = 8 * BATCH + 128;
  private static final int MAX_BATCHES = 256;
  private static final int READS_BETWEEN_TRIES = 32;
  private static final int SPINS = 1024;
  private static final long BATCH_NANOS = 200_000;

  /** Under variable expiry, at most one hit in this many looks up its entry's time left. */
  private static final int READS_BETWEEN_PROBES = 64;

  /**
   * Calls {@link #empty}. The field is not final so that the JIT cannot inline the log's code into
   * every read, which would make the read itself too large to inline.
   */
  private static MethodHandle emptier = findEmptier();

  private final @Nullable Batch[] batches;
  private final Ticker ticker;
  private final CacheRules rules;
  private final Tap tap;
  private final EventLog log;
  private final ReentrantLock lock = new ReentrantLock();

  private boolean closed;

  @SuppressWarnings("UnusedVariable") // The padding.
  private static final class Batch {
    final long[] reads = new long[BATCH];
    int count;
    int limit = 1;
    long emptiedAt;

    /** The reads that went to the log since the limit was last reached. */
    int takenEarly;

    int sinceProbe;

    // Padding, so that two threads' counts never share a cache line.
    long pad0;
    long pad1;
    long pad2;
    long pad3;
    long pad4;
    long pad5;
    long pad6;
  }

  /**
   * Makes an intake with an empty log.
   *
   * @param tap gives the cache's time and its entries' lifetimes
   */
  Intake(Monitor.Settings settings, CacheRules rules, Tap tap, LongSupplier largestCapacity) {
    long bytes = settings.memory();
    int wanted = Math.min(MAX_BATCHES, 8 * Runtime.getRuntime().availableProcessors());
    int count = Integer.highestOneBit((int) Math.min(wanted, bytes / 12 / BATCH_BYTES));
    this.batches = new Batch[count];
    this.ticker = settings.ticker();
    this.rules = rules;
    this.tap = tap;
    this.log =
        new EventLog(
            bytes - (long) count * BATCH_BYTES, settings.windowNanos(), rules, largestCapacity);
  }

  void addRead(Object key, long keyHash, boolean hit) {
    int index = batchIndex();
    Batch batch = batches[index];
    if (batch == null) {
      batch = new Batch();
      batches[index] = batch;
    }
    int count = batch.count;
    batch.reads[count & (BATCH - 1)] = (keyHash & -2) | (hit ? 1 : 0);
    batch.count = count + 1;
    if (count + 1 >= batch.limit || !hit) {
      try {
        emptier.invokeExact(this, batch, count + 1, key, keyHash, hit);
      } catch (RuntimeException | Error e) {
        throw e;
      } catch (Throwable checked) {
        throw new IllegalStateException(checked);
      }
    }
  }

  boolean samples(long keyHash) {
    return log.samples(keyHash);
  }

  /** Logs an event of one of {@link LogBlock}'s kinds that is not a read, if its key is sampled. */
  void add(long keyHash, int kind, int weight, long lifetime) {
    if (kind != LogBlock.CLEAR && !log.samples(keyHash)) {
      return;
    }
    Batch batch = batches[batchIndex()];
    lockSoon();
    try {
      if (closed) {
        return;
      }
      long now = ticker.read();
      if (batch != null && batch.count > 0) {
        append(batch, now);
        restartEarly(batch);
      }
      stamp(now);
      if (kind == LogBlock.CLEAR) {
        log.addClear(now);
      } else {
        log.add(keyHash, kind, weight, lifetime, now);
      }
    } finally {
      lock.unlock();
    }
  }

  /** Gives {@code reader} a view of all events so far. It runs without the log's lock. */
  <T> T read(Function<EventLog.View, T> reader) {
    long now = ticker.read();
    EventLog.View view;
    lock.lock();
    try {
      for (Batch batch : batches) {
        if (batch != null && holdsReads(batch)) {
          append(batch, now);
        }
      }
      view = log.borrow(now);
    } finally {
      lock.unlock();
    }
    try {
      return reader.apply(view);
    } finally {
      locked(log::giveBack);
    }
  }

  void close() {
    locked(
        () -> {
          closed = true;
          log.clear();
        });
  }

  @SuppressWarnings("UnusedMethod") // Called through the emptier.
  private void empty(Batch batch, int count, Object key, long keyHash, boolean hit) {
    boolean due = count >= batch.limit;
    if (count >= BATCH || (!hit && log.samples(keyHash))) {
      lockSoon();
    } else if (!due) {
      return;
    } else if (!lock.tryLock()) {
      batch.limit = Math.min(BATCH, count + READS_BETWEEN_TRIES);
      return;
    }
    long now;
    long most;
    try {
      now = ticker.read();
      appendUpToNow(batch, now);
      if (!due) {
        restartEarly(batch);
        return;
      }
      batch.count = 0;
      most = Math.min(BATCH / 2, log.readsPerClockReading());
    } finally {
      lock.unlock();
    }
    int reads = batch.takenEarly + count;
    long atThisPace = reads * BATCH_NANOS / Math.max(1, now - batch.emptiedAt);
    batch.limit = (int) Math.max(1, Math.min(Math.min(atThisPace, 2L * reads), most));
    batch.takenEarly = 0;
    batch.emptiedAt = now;
    if (rules.expiry().variable()) {
      batch.sinceProbe = Math.min(READS_BETWEEN_PROBES, batch.sinceProbe + reads);
      if (hit && batch.sinceProbe == READS_BETWEEN_PROBES && log.samples(keyHash)) {
        batch.sinceProbe = 0;
        probe(key, keyHash);
      }
    }
  }

  private void probe(Object key, long keyHash) {
    long left = tap.lifetimeLeft(key);
    if (left != CacheRules.UNKNOWN) {
      add(keyHash, LogBlock.LIFETIME_AFTER_HIT, 0, CacheRules.micros(left));
    }
  }

  /** Resets a batch that was emptied early, and lowers its limit so that it is due as before. */
  private static void restartEarly(Batch batch) {
    batch.takenEarly += batch.count;
    batch.limit = Math.max(1, batch.limit - batch.count);
    batch.count = 0;
  }

  private int batchIndex() {
    return (int) Thread.currentThread().getId() & (batches.length - 1);
  }

  /** Spins first, since the holder is usually done long before a parked thread would wake. */
  private void lockSoon() {
    for (int spin = 0; spin < SPINS; spin++) {
      if (!lock.isLocked() && lock.tryLock()) {
        return;
      }
      Thread.onSpinWait();
    }
    lock.lock();
  }

  private static boolean holdsReads(Batch batch) {
    int count = batch.count;
    return count > 0 && batch.reads[(count - 1) & (BATCH - 1)] != 0;
  }

  private void append(Batch batch, long now) {
    if (!closed) {
      log.addReads(batch.reads, 0, Math.min(BATCH, batch.count), now);
    }
  }

  /** Stamps only the last read with the current time: the thread may have idled before it. */
  private void appendUpToNow(Batch batch, long now) {
    int count = Math.min(BATCH, batch.count);
    if (closed || !rules.expires() || count == 0) {
      append(batch, now);
      return;
    }
    log.addReads(batch.reads, 0, count - 1, now);
    stamp(now);
    log.addReads(batch.reads, count - 1, count, now);
  }

  private void stamp(long now) {
    if (rules.expires()) {
      log.setTime(tap.micros(ticker, now), now);
    }
  }

  private void locked(Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }

  private static MethodHandle findEmptier() {
    try {
      MethodType type =
          MethodType.methodType(
              void.class, Batch.class, int.class, Object.class, long.class, boolean.class);
      return MethodHandles.lookup().findVirtual(Intake.class, "empty", type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
