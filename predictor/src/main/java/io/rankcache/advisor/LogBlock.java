package io.rankcache.advisor;

import static io.rankcache.advisor.internal.events.CacheRules.UNKNOWN;

import io.rankcache.advisor.internal.events.CacheRules;
import java.util.Arrays;
import java.util.List;

/**
 * A stretch of a cache's events: totals over all its reads, and a record of each event of a sampled
 * key.
 *
 * <p>A read arrives as its key's hash, with bit 0 replaced by 1 for a hit. At sampling level L a
 * key is sampled if bits 1 to L are zero, so each level keeps half the keys of the level before. A
 * record is an {@code int}: the 29 hash bits above bit {@code birthLevel}, then 3 bits for the
 * kind. A weight, a lifetime or a time may follow in one or two more; see {@link #length}.
 */
final class LogBlock {
  static final int RECORDS = 4096;
  static final int KEY_BITS = 29;

  static final int MISS = 0;
  static final int HIT = 1;

  /** A miss and the store that came straight after it. */
  static final int MISS_AND_STORE = 2;

  static final int STORE = 3;
  static final int INVALIDATE = 4;
  static final int SET_LIFETIME = 5;
  static final int LIFETIME_AFTER_HIT = 6;

  /** The time of the events that follow: high bits in the key's place, low bits in the next int. */
  static final int TIME = 7;

  /** The whole record of an {@code invalidateAll}. It reads as a time too large to occur. */
  static final int CLEAR = -1;

  private static final int KIND_BITS = 3;
  private static final int LONGEST_EVENT = 3;
  private static final int BUCKETS = 64;

  /** Only one key in 2<sup>this</sup> feeds the distinct-key sketch, to keep reads cheap. */
  private static final int SKETCH_LEVEL = 4;

  private static final int OVERHEAD_BYTES = 4 * BUCKETS + 128;
  static final int FULL_BYTES = 4 * RECORDS + OVERHEAD_BYTES;

  final int birthLevel;
  final long startedAt;

  /** The cache's time in microseconds, until a record gives another. */
  final long firstTime;

  private final boolean weighted;
  private final boolean variable;

  /** The distinct-key sketch: the smallest hash in each bucket, among sampled keys or not. */
  private final int[] least;

  int[] records;
  int size;
  int level;
  long requests;
  long hits;

  /** Where the last event that was not a read ends, and whether it was a time. */
  private int lastEventEnd;

  private boolean lastEventWasTime;

  LogBlock(int[] records, int level, long startedAt, long firstTime, CacheRules rules) {
    this.records = records;
    this.firstTime = firstTime;
    this.weighted = rules.weighted();
    this.variable = rules.expiry().variable();
    this.birthLevel = level;
    this.level = level;
    this.startedAt = startedAt;
    this.least = new int[BUCKETS];
    Arrays.fill(least, Integer.MAX_VALUE);
  }

  private LogBlock(LogBlock original) {
    records = original.records;
    birthLevel = original.birthLevel;
    level = original.level;
    startedAt = original.startedAt;
    firstTime = original.firstTime;
    weighted = original.weighted;
    variable = original.variable;
    least = original.least;
    size = original.size;
    requests = original.requests;
    hits = original.hits;
  }

  /** A copy that shares the records array, which changes only while the block is open. */
  LogBlock copy() {
    return new LogBlock(this);
  }

  /**
   * Moves reads from a batch until it or the block runs out, leaving zeros in their place.
   *
   * @return the position reached
   */
  int take(long[] batch, int from, int to) {
    int[] records = this.records;
    int level = this.level;
    long unsampled = samplingBits(level);
    int size = this.size;
    int end = Math.min(to, from + RECORDS - size);
    int taken = 0;
    int hit = 0;
    for (int i = from; i < end; i++) {
      long read = batch[i];
      if (read == 0) {
        continue;
      }
      batch[i] = 0;
      taken++;
      hit += (int) read & 1;
      if (read >>> (Long.SIZE - SKETCH_LEVEL) == 0) {
        sketch(read << SKETCH_LEVEL);
      }
      records[size] = record(read, level, (int) read & 1);
      // Whether a key is sampled is a coin toss, which a branch would often mispredict.
      size += (int) (((read & unsampled) - 1) >>> 63);
    }
    this.size = size;
    requests += taken;
    hits += hit;
    return end;
  }

  /** The bits of a hash that are zero if its key is sampled. */
  static long samplingBits(int level) {
    return ((1L << level) - 1) << 1;
  }

  private static int record(long hash, int level, int kind) {
    return (int) (hash >>> (level + 1)) << KIND_BITS | kind;
  }

  /** Whether any event that is not a read would fit. */
  boolean hasRoom() {
    return size + LONGEST_EVENT <= RECORDS;
  }

  /** Adds an event that is not a read, if its key is sampled. The lifetime is in microseconds. */
  void add(long hash, int kind, int weight, long lifetime) {
    if ((hash & samplingBits(level)) != 0) {
      return;
    }
    if (kind == STORE && size > lastEventEnd && records[size - 1] == record(hash, level, MISS)) {
      records[size - 1] |= MISS_AND_STORE;
    } else {
      records[size++] = record(hash, level, kind);
    }
    if (hasWeight(kind)) {
      records[size++] = weight;
    }
    if (hasLifetime(kind)) {
      records[size++] = Float.floatToRawIntBits((float) lifetime);
    }
    endEvent(false);
  }

  void addClear() {
    records[size++] = CLEAR;
    endEvent(false);
  }

  void addTime(long micros) {
    if (lastEventWasTime && size == lastEventEnd) {
      size -= 2;
    }
    records[size++] = (int) (micros >>> Integer.SIZE) << KIND_BITS | TIME;
    records[size++] = (int) micros;
    endEvent(true);
  }

  private void endEvent(boolean time) {
    lastEventEnd = size;
    lastEventWasTime = time;
  }

  int kind(int at) {
    return records[at] == CLEAR ? CLEAR : records[at] & ((1 << KIND_BITS) - 1);
  }

  /** The number of {@code int}s that the event at a position takes. */
  int length(int at) {
    int kind = kind(at);
    return kind == TIME ? 2 : 1 + (hasWeight(kind) ? 1 : 0) + (hasLifetime(kind) ? 1 : 0);
  }

  long time(int at) {
    return (long) (records[at] >>> KIND_BITS) << Integer.SIZE
        | Integer.toUnsignedLong(records[at + 1]);
  }

  int weight(int at) {
    return weighted ? records[at + 1] : 1;
  }

  long lifetime(int at) {
    return variable ? (long) Float.intBitsToFloat(records[at + length(at) - 1]) : UNKNOWN;
  }

  static boolean isStore(int kind) {
    return kind == STORE || kind == MISS_AND_STORE;
  }

  private boolean hasWeight(int kind) {
    return weighted && isStore(kind);
  }

  private boolean hasLifetime(int kind) {
    return variable && (isStore(kind) || kind == SET_LIFETIME || kind == LIFETIME_AFTER_HIT);
  }

  private void sketch(long hash) {
    int bucket = (int) (hash >>> 58);
    least[bucket] = Math.min(least[bucket], (int) (hash >>> 27) & Integer.MAX_VALUE);
  }

  /** Whether the event's key is sampled at {@code atLevel}, which is at least {@link #level}. */
  boolean isSampled(int at, int atLevel) {
    return hasKey(at) && ((records[at] >>> KIND_BITS) & ((1 << (atLevel - birthLevel)) - 1)) == 0;
  }

  private boolean hasKey(int at) {
    return (records[at] & TIME) != TIME;
  }

  /** The bits of an event's key that tell apart the keys sampled at a level. */
  int key(int at, int atLevel) {
    return records[at] >>> KIND_BITS >>> (atLevel - birthLevel);
  }

  /** Drops the events of keys not sampled at {@code toLevel}, and trims the array. */
  void thin(int toLevel) {
    int[] kept = new int[size];
    int count = 0;
    boolean afterTime = false;
    for (int at = 0; at < size; at += length(at)) {
      if (!hasKey(at) || isSampled(at, toLevel)) {
        boolean time = kind(at) == TIME;
        count -= time && afterTime ? length(at) : 0;
        System.arraycopy(records, at, kept, count, length(at));
        count += length(at);
        afterTime = time;
      }
    }
    records = Arrays.copyOf(kept, count);
    size = count;
    level = toLevel;
  }

  long bytes() {
    return 4L * records.length + OVERHEAD_BYTES;
  }

  /** The distinct keys among all the blocks' reads, within about 13% once there are thousands. */
  static double distinctKeys(List<LogBlock> blocks) {
    int[] least = blocks.get(0).least.clone();
    for (LogBlock block : blocks) {
      for (int bucket = 0; bucket < BUCKETS; bucket++) {
        least[bucket] = Math.min(least[bucket], block.least[bucket]);
      }
    }
    double sum = Arrays.stream(least).asLongStream().sum() + 1;
    // The least of n hashes is about MAX / (n + 1), which also fits an empty bucket's MAX.
    return Math.scalb(BUCKETS * (BUCKETS * (double) Integer.MAX_VALUE / sum - 1), SKETCH_LEVEL);
  }
}
