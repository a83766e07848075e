package io.rankcache.advisor.internal.events;

import static io.rankcache.advisor.internal.events.CacheRules.UNKNOWN;
import static io.rankcache.predictor.internal.simulation.RequestBatch.FOREVER;

import io.rankcache.predictor.internal.simulation.Growth;
import java.util.Arrays;

/** What a {@link RequestAssembler} remembers of each key, by its number. */
final class KeyStates {
  private static final int SAMPLES = 1 << 10;

  /** Each key's last known weight and lifetime, or {@code UNKNOWN}. */
  int[] weights = {};

  long[] lifetimes = {};

  /** The event number of each key's miss that awaits a store, or 0. */
  long[] lastMiss = {};

  /** When each key was last stored or refreshed; kept only if the cache refreshes. */
  private long[] writeTimes = {};

  // Recent keys' first weights and lifetimes: stand-ins for keys whose own are never seen.
  private final int[] someWeights = new int[SAMPLES];
  private final long[] someLifetimes = new long[SAMPLES];
  private int keysWeighed;
  private int keysTimed;

  /** Grows the arrays to hold a key. Call it before any other use of the key. */
  void include(int id) {
    int known = weights.length;
    if (id >= known) {
      int length = Growth.lengthFor(id);
      weights = Arrays.copyOf(weights, length);
      lifetimes = Arrays.copyOf(lifetimes, length);
      lastMiss = Arrays.copyOf(lastMiss, length);
      Arrays.fill(weights, known, length, UNKNOWN);
      Arrays.fill(lifetimes, known, length, UNKNOWN);
    }
  }

  /** Stores the weight and the lifetime, skipping either if it is {@code UNKNOWN}. */
  void learn(int id, int weight, long lifetime) {
    if (weight != UNKNOWN) {
      if (weights[id] == UNKNOWN) {
        someWeights[keysWeighed++ % SAMPLES] = weight;
      }
      weights[id] = weight;
    }
    if (lifetime != UNKNOWN) {
      if (lifetimes[id] == UNKNOWN) {
        someLifetimes[keysTimed++ % SAMPLES] = lifetime;
      }
      lifetimes[id] = lifetime;
    }
  }

  /** The key's weight, or else another key's. */
  int weight(int id) {
    if (weights[id] != UNKNOWN) {
      return weights[id];
    }
    return keysWeighed == 0 ? 1 : someWeights[id % Math.min(keysWeighed, SAMPLES)];
  }

  /** The key's lifetime, or else another key's. */
  long lifetime(int id) {
    if (lifetimes[id] != UNKNOWN) {
      return lifetimes[id];
    }
    return keysTimed == 0 ? FOREVER : someLifetimes[id % Math.min(keysTimed, SAMPLES)];
  }

  /**
   * Notes a read or a write, and says whether it refreshes the entry in a cache that holds it. A
   * wrapper cannot see refreshes, and a larger cache would make some that the real one did not.
   */
  boolean refreshes(int id, long time, boolean isRead, boolean hit, CacheRules rules) {
    if (id >= writeTimes.length) {
      writeTimes = Arrays.copyOf(writeTimes, weights.length);
    }
    boolean due = isRead && time - writeTimes[id] > rules.refreshAfter();
    if (due || !hit) {
      writeTimes[id] = time;
    }
    return due;
  }
}
