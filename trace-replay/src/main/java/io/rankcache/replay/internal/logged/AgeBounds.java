package io.rankcache.replay.internal.logged;

import io.rankcache.predictor.internal.simulation.Growth;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Bounds each object's lifetime by its logged verdicts, on a clock of a given resolution. For
 * example, a hit at age 50 s and an expiry at age 70 s mean that 50 s &lt; lifetime &le; 70 s.
 */
final class AgeBounds {
  static final long SECOND = 1_000_000;
  private static final long UNKNOWN = Long.MIN_VALUE;

  // An object's fields are adjacent, so that a request costs one processor cache miss.
  private static final int LOADED_AT = 0;
  private static final int OLDEST_HIT = 1;
  private static final int YOUNGEST_EXPIRED = 2;
  private static final int FIELDS = 3;

  /** The clock's step in microseconds. */
  final long tick;

  private long[] fields;

  AgeBounds(long tick) {
    this(tick, new long[0]);
  }

  private AgeBounds(long tick, long[] fields) {
    this.tick = tick;
    this.fields = fields;
  }

  /** A copy that measures further ages with a finer clock. */
  AgeBounds withTick(long finer) {
    return new AgeBounds(finer, fields.clone());
  }

  void add(int id, long time, byte verdict) {
    if (id >= objects()) {
      grow(Growth.lengthFor(id));
    }
    int at = id * FIELDS;
    long now = tick == SECOND ? Math.floorDiv(time, SECOND) * SECOND : time;
    long age = fields[at + LOADED_AT] == UNKNOWN ? -1 : now - fields[at + LOADED_AT];
    if (verdict == RequestBatch.HIT) {
      fields[at + OLDEST_HIT] = Math.max(fields[at + OLDEST_HIT], age);
      return;
    }
    // HTTP lifetimes are whole seconds, so an expiry at under a second is two concurrent fetches.
    if (verdict != RequestBatch.MISS && age >= SECOND) {
      fields[at + YOUNGEST_EXPIRED] = Math.min(fields[at + YOUNGEST_EXPIRED], age);
    }
    fields[at + LOADED_AT] = now;
  }

  /** No object from this number up has evidence. */
  int objects() {
    return fields.length / FIELDS;
  }

  /** The shortest lifetime that allows the object's hits. */
  long atLeast(int id) {
    return id < objects() ? fields[id * FIELDS + OLDEST_HIT] + tick : tick;
  }

  /** The longest lifetime that allows its expiries; {@link RequestBatch#FOREVER} if none. */
  long atMost(int id) {
    return id < objects() ? fields[id * FIELDS + YOUNGEST_EXPIRED] : RequestBatch.FOREVER;
  }

  /** Counts the objects whose hits and expiries contradict each other. */
  long conflicts() {
    return IntStream.range(0, objects()).filter(id -> atLeast(id) > atMost(id)).count();
  }

  private void grow(int objects) {
    int before = fields.length;
    fields = Arrays.copyOf(fields, Math.multiplyExact(objects, FIELDS));
    for (int at = before; at < fields.length; at += FIELDS) {
      fields[at + LOADED_AT] = UNKNOWN;
      fields[at + YOUNGEST_EXPIRED] = RequestBatch.FOREVER;
    }
  }
}
