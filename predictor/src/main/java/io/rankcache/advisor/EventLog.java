package io.rankcache.advisor;

import static io.rankcache.predictor.internal.simulation.RequestBatch.FOREVER;

import io.rankcache.advisor.internal.events.CacheRules;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The latest reads and writes of a sample of keys, in fixed memory.
 *
 * <p>The reads are kept and replayed on demand. So a read costs one append however many policies
 * are compared, and there is no background consumer that could fall behind.
 *
 * <p>Every key is sampled until the memory is full. Then, if the log has {@link #RECORDS_PER_KEY}
 * records for each sampled entry of the largest what-if cache, it drops its oldest block. Otherwise
 * it raises the sampling level, which halves the sampled keys, and thins its blocks one at a time,
 * so that the same memory reaches twice as far back.
 *
 * <p>Not thread-safe: {@link Intake} locks it.
 */
final class EventLog {
  /** The records to keep for each sampled key that the largest what-if cache would hold. */
  private static final int RECORDS_PER_KEY = 32;

  /** Each halving uses up one bit of a block's key hashes. After this many, it is dropped. */
  private static final int MAX_HALVINGS = 5;

  private static final int MAX_LEVEL = 24;
  private static final int LEVEL_CHECKS_PER_LAP = 16;
  private static final int BLOCKS_PER_WINDOW = 16;

  /** The time is logged whenever it has advanced by the shortest lifetime divided by this. */
  private static final int TIMES_PER_LIFETIME = 1024;

  /**
   * Each store with a longer lifetime raises {@link #shortestLifetime} by 1/1024. Otherwise one
   * entry stored just before its deadline would make every later hit read the clock.
   */
  private static final int STORES_TO_FORGET = 1024;

  private static final int CLOCK_READINGS_PER_LIFETIME = 256;
  private static final int READS_UNTIL_THE_CLOCK_MOVES = 32;

  private final List<LogBlock> sealed = new ArrayList<>();
  private final long budgetBytes;
  private final long windowNanos;
  private final LongSupplier largestCapacity;
  private final CacheRules rules;

  private @Nullable LogBlock open;
  private int @Nullable [] spare;
  private int level;
  private long sealedBytes;
  private long sealedRequests;
  private long forgottenRequests;
  private int droppedSinceLevel;
  private int borrowers;
  private boolean hasForgotten;
  private boolean isClockRunning;
  private long changes;
  private long time;
  private long shortestLifetime;

  /** The start of the current period of one shortest lifetime, and the reads before it. */
  private long recentSince;

  private long readsBeforeRecent;

  /**
   * What the log held at one moment.
   *
   * @param blocks oldest first
   * @param stale how many of them began before the window
   * @param forgotten the reads that came before the first block
   * @param isWhole whether no block has been dropped yet
   * @param changes grows with every event
   */
  record View(List<LogBlock> blocks, int stale, long forgotten, boolean isWhole, long changes) {
    long requestsEver() {
      return forgotten + blocks.stream().mapToLong(block -> block.requests).sum();
    }
  }

  /**
   * Makes an empty log.
   *
   * @param largestCapacity the entries of the largest what-if cache; must not block
   */
  EventLog(long bytes, long windowNanos, CacheRules rules, LongSupplier largestCapacity) {
    this.budgetBytes = bytes - 2 * LogBlock.FULL_BYTES; // The open block and the spare.
    this.windowNanos = windowNanos;
    this.rules = rules;
    this.largestCapacity = largestCapacity;
    this.shortestLifetime = Math.min(rules.expiry().afterWrite(), rules.expiry().afterAccess());
  }

  /** Whether a key is being sampled. Without the lock, the answer may be a little out of date. */
  boolean samples(long hash) {
    return (hash & LogBlock.samplingBits(level)) == 0;
  }

  /** Moves the reads in a range of a batch into the log, leaving zeros. */
  void addReads(long[] batch, int from, int to, long now) {
    for (int position = from; position < to; changes++) {
      LogBlock block = open;
      if (block == null || block.size == LogBlock.RECORDS || isComplete(block, now)) {
        block = startBlock(now);
      }
      position = block.take(batch, position, to);
    }
  }

  /** See {@link LogBlock#add}. */
  void add(long hash, int kind, int weight, long lifetime, long now) {
    if (rules.expiry().variable()
        && kind == LogBlock.STORE
        && lifetime > 0
        && lifetime != FOREVER) {
      long grown = shortestLifetime + shortestLifetime / STORES_TO_FORGET + 1;
      shortestLifetime = lifetime <= shortestLifetime ? lifetime : Math.min(grown, lifetime);
    }
    blockWithRoom(now).add(hash, kind, weight, lifetime);
  }

  void addClear(long now) {
    blockWithRoom(now).addClear();
  }

  /** Sets the cache's time, in microseconds, for the events that follow. */
  void setTime(long micros, long now) {
    isClockRunning = micros > 0;
    // Under variable expiry, no lifetime is known before the first store.
    long step = shortestLifetime == FOREVER ? 0 : shortestLifetime / TIMES_PER_LIFETIME;
    if (micros - time > step) {
      blockWithRoom(now).addTime(micros);
      time = micros;
      if (time - recentSince > shortestLifetime) {
        recentSince = time;
        readsBeforeRecent = readsEver();
      }
    }
  }

  /**
   * How many reads may share one reading of the cache's clock: 1/256 of those in the shortest
   * lifetime, at the mean rate or in the current period, whichever is more. This matters when reads
   * come in bursts, or the cache's ticker runs faster than real time, as in a test.
   */
  long readsPerClockReading() {
    if (shortestLifetime == FOREVER || shortestLifetime == 0) {
      return Long.MAX_VALUE;
    } else if (time == 0) {
      return isClockRunning ? Long.MAX_VALUE : READS_UNTIL_THE_CLOCK_MOVES;
    }
    long reads = readsEver();
    long atMeanPace = (long) ((double) reads / (double) time * shortestLifetime);
    return Math.max(atMeanPace, reads - readsBeforeRecent) / CLOCK_READINGS_PER_LIFETIME;
  }

  private long readsEver() {
    return forgottenRequests + sealedRequests + (open == null ? 0 : open.requests);
  }

  /** Lends the blocks, which may be read without the lock until {@link #giveBack}. */
  View borrow(long now) {
    List<LogBlock> blocks = new ArrayList<>();
    sealed.forEach(block -> blocks.add(block.copy()));
    if (open != null) {
      LogBlock copy = open.copy();
      copy.records = Arrays.copyOf(copy.records, copy.size);
      blocks.add(copy);
    }
    int stale = (int) blocks.stream().filter(block -> now - block.startedAt > windowNanos).count();
    borrowers++;
    return new View(blocks, stale, forgottenRequests, !hasForgotten, changes);
  }

  void giveBack() {
    borrowers--;
  }

  void clear() {
    sealed.clear();
    open = null;
    spare = null;
    sealedBytes = 0;
    sealedRequests = 0;
  }

  private LogBlock blockWithRoom(long now) {
    changes++;
    return open != null && open.hasRoom() && !isComplete(open, now) ? open : startBlock(now);
  }

  private boolean isComplete(LogBlock block, long now) {
    return block.requests >= (2L * LogBlock.RECORDS) << level
        || now - block.startedAt > windowNanos / BLOCKS_PER_WINDOW;
  }

  private LogBlock startBlock(long now) {
    if (open != null) {
      seal(open);
    }
    open = new LogBlock(spare == null ? new int[LogBlock.RECORDS] : spare, level, now, time, rules);
    spare = null;
    return open;
  }

  private void seal(LogBlock block) {
    if (block.hasRoom()) {
      int[] roomy = block.records;
      block.thin(block.level);
      recycle(roomy);
    }
    sealed.add(block);
    sealedBytes += block.bytes();
    sealedRequests += block.requests;
    while (isFull()) {
      if (isLevelDue() && oldestUnthinned() == null) {
        adjustLevel();
      }
      makeRoom();
    }
  }

  /** Also limits all reads, so that old blocks go even if few reads are of sampled keys. */
  private boolean isFull() {
    return sealedBytes > budgetBytes || sealedRequests > (2 * budgetRecords()) << level;
  }

  private long budgetRecords() {
    return budgetBytes / Integer.BYTES;
  }

  /** Choosing the level reads every block, so it is done seldom once blocks are being dropped. */
  private boolean isLevelDue() {
    return !hasForgotten || droppedSinceLevel >= sealed.size() / LEVEL_CHECKS_PER_LAP;
  }

  private void adjustLevel() {
    droppedSinceLevel = 0;
    double keys = Math.min((double) largestCapacity.getAsLong(), LogBlock.distinctKeys(sealed));
    double needed = Math.scalb(keys, -level) * RECORDS_PER_KEY;
    if (needed > budgetRecords() && level < MAX_LEVEL) {
      level++;
    } else if (4 * needed < budgetRecords() && level > 0) {
      level--;
    }
  }

  private void makeRoom() {
    LogBlock block = oldestUnthinned();
    if (block != null && sealedBytes > budgetBytes && level - block.birthLevel <= MAX_HALVINGS) {
      sealedBytes -= block.bytes();
      block.thin(level);
      sealedBytes += block.bytes();
    } else {
      LogBlock oldest = sealed.remove(0);
      sealedBytes -= oldest.bytes();
      sealedRequests -= oldest.requests;
      forgottenRequests += oldest.requests;
      hasForgotten = true;
      droppedSinceLevel++;
      recycle(oldest.records);
    }
  }

  private @Nullable LogBlock oldestUnthinned() {
    for (LogBlock block : sealed) {
      if (block.level < level) {
        return block;
      }
    }
    return null;
  }

  private void recycle(int[] records) {
    if (borrowers == 0 && records.length == LogBlock.RECORDS) {
      spare = records;
    }
  }
}
