package io.rankcache.advisor.internal.events;

import static io.rankcache.advisor.internal.events.CacheRules.UNKNOWN;
import static io.rankcache.predictor.internal.simulation.RequestBatch.FOREVER;

import io.rankcache.predictor.internal.simulation.Growth;
import java.util.Arrays;

/**
 * Works out what a cache's {@code Expiry.expireAfterRead} does, from the lifetimes that were read
 * after a few of the hits. A read keeps the deadline, restarts the entry's own lifetime, or sets
 * some other one. A key that was never probed is assumed to behave as most do.
 */
final class ReadRenewal {
  // What a read does to a key's deadline. A value of SETS + n means that it sets the lifetime n.
  private static final long NOT_SEEN = 0;
  private static final long KEEPS = 1;
  private static final long RESTARTS = 2;
  private static final long SETS = 3;

  /** Lifetimes are equal if within one part in this many, since times are logged roughly. */
  private static final int TOLERANCE = 128;

  /** Caffeine ignores a read that moves a deadline by less than this, if the lifetime is longer. */
  private static final long SKIPPED_MICROS = 1_000_000;

  private long[] behaviours = {};
  private long[] storedAt = {};

  /** The lifetime that each key was last stored with, plus one; 0 if that is not known. */
  private long[] storedFor = {};

  private long kept;
  private long restarted;
  private long set;
  private long lastSet;

  void stored(int id, long time, long lifetime) {
    if (id >= behaviours.length) {
      int length = Growth.lengthFor(id);
      behaviours = Arrays.copyOf(behaviours, length);
      storedAt = Arrays.copyOf(storedAt, length);
      storedFor = Arrays.copyOf(storedFor, length);
    }
    storedAt[id] = time;
    storedFor[id] = lifetime == UNKNOWN || lifetime == FOREVER ? 0 : lifetime + 1;
  }

  /** Takes the time that an entry had left just after a hit. */
  void observe(int id, long time, long left) {
    if (left == UNKNOWN || id >= storedFor.length || storedFor[id] == 0) {
      return;
    }
    long lifetime = storedFor[id] - 1;
    long slack = lifetime / TOLERANCE;
    boolean sameDeadline = Math.abs(lifetime - (time - storedAt[id]) - (double) left) <= slack;
    long skipped = lifetime > SKIPPED_MICROS ? SKIPPED_MICROS : 0;
    boolean sameLifetime = left - lifetime <= slack && lifetime - left <= slack + skipped;
    if (sameDeadline && !sameLifetime) {
      behaviours[id] = KEEPS;
      kept++;
    } else if (sameLifetime && !sameDeadline) {
      behaviours[id] = RESTARTS;
      restarted++;
    } else if (!sameDeadline) {
      lastSet = Math.min(left, Long.MAX_VALUE / 4) + SETS;
      behaviours[id] = lastSet;
      set++;
    }
  }

  /**
   * The lifetime that a read leaves its entry with, or {@code UNKNOWN} if it keeps the deadline. A
   * restart is also applied after a real miss, since another cache may hit there, and restarting an
   * entry that was just loaded changes nothing.
   */
  long after(int id, boolean hit, long ownLifetime) {
    long behaviour = id < behaviours.length ? behaviours[id] : NOT_SEEN;
    if (behaviour == NOT_SEEN) {
      behaviour = kept >= restarted + set ? KEEPS : restarted >= set ? RESTARTS : lastSet;
    }
    if (behaviour == RESTARTS) {
      return ownLifetime;
    }
    return behaviour == KEEPS || !hit ? UNKNOWN : behaviour - SETS;
  }
}
