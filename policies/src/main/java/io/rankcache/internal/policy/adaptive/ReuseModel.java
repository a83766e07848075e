package io.rankcache.internal.policy.adaptive;

import static io.rankcache.internal.policy.adaptive.KeyState.BINS;
import static io.rankcache.internal.policy.adaptive.KeyState.CLASSES;
import static io.rankcache.internal.policy.adaptive.KeyState.bin;
import static io.rankcache.internal.policy.adaptive.KeyState.binStart;

/**
 * Learns how soon keys of each class and age are requested, and from that what an entry is worth.
 *
 * <p>A class and a bin of ages make a cell. A cell's <em>hazard</em>, the rate of requests for a
 * key in it, is the requests that came there over the <em>exposure</em>, the time that keys spent
 * there. Few counts give a poor rate, so recent counts are shrunk towards all counts, those towards
 * all classes pooled, and the pool towards a prior.
 *
 * <p>An entry's worth is its hit density: expected hits over the time it would be held, if it were
 * held for as long as makes that ratio highest. That is a Gittins index. It falls with age where
 * recency matters, and rises with age on a loop.
 */
final class ReuseModel {
  /** How long counts stay recent, and how long they are kept, in capacities. */
  private static final double RECENT = 4;

  private static final double MEMORY = 12;

  /** Lower limits on RECENT and MEMORY, in requests, so that a small cache has enough counts. */
  private static final double SHORTEST_RECENT = 400;

  private static final double SHORTEST_MEMORY = 12_000;

  /** Before any counts, hazard = PRIOR_RECENCY / age + PRIOR_REUSE / capacity. */
  private static final double PRIOR_RECENCY = 0.1;

  private static final double PRIOR_REUSE = 0.5;

  /** The prior's weight, in requests, for the pooled hazard, a class's scale and a cell. */
  private static final double POOL_SHRINKAGE = 0.5;

  private static final double SCALE_SHRINKAGE = 64;
  private static final double CELL_SHRINKAGE = 2;

  /** Worth is multiplied by these for each frequency level and after a hit, to reduce churn. */
  private static final double LEVEL_BIAS = 1.2;

  private static final double HIT_BIAS = 1.3;

  /** In a new cache, the extra hits in {@code capacity} requests credited for each level. */
  private static final double EARLY_CREDIT = 0.25;

  /** EARLY_CREDIT fades once the cache or the entry is this many capacities old. */
  private static final double EARLY = 20;

  /** Keeps a decaying count from becoming subnormal, on which arithmetic is very slow. */
  private static final double TINY = 1e-20;

  private final double[] recentRequests = new double[CLASSES * BINS];
  private final double[] recentExposure = new double[CLASSES * BINS];
  private final float[] olderRequests = new float[CLASSES * BINS];
  private final float[] olderExposure = new float[CLASSES * BINS];
  private final float[] worth = new float[CLASSES * BINS];
  private long lastFit;

  // Working space by bin, so that a refit, which a hit may set off, allocates nothing.
  private final double[] pooled = new double[BINS];
  private final double[] hits = new double[BINS];
  private final double[] held = new double[BINS];
  private final double[] survival = new double[BINS];
  private final int[] horizon = new int[BINS];

  void countRequest(int state, int now) {
    recentRequests[cell(state, now)]++;
  }

  void countExposure(int state, int now, double ticks) {
    recentExposure[cell(state, now)] += ticks;
  }

  /** A positive number, as of the last refit. */
  float worth(int state, int now) {
    return worth[cell(state, now)];
  }

  /** Works out every worth again. Its cost does not depend on the size of the cache. */
  void refit(RequestClock clock) {
    decay(clock);
    double capacity = clock.toTicks(clock.capacity());
    // Looks four times as far as any age that can have been seen.
    double oldest = Math.min(KeyState.MAX_AGE, Math.max((double) clock.ticks(), 4 * capacity));
    int bins = Math.min(BINS, bin((int) oldest) + 5);
    pool(bins, capacity);
    double maturity = (double) clock.requests() / (EARLY * clock.capacity());
    double credit = EARLY_CREDIT / (1 + maturity * maturity);
    for (int keyClass = KeyState.NEW; keyClass < KeyState.UNOBSERVED; keyClass++) {
      int level =
          keyClass < KeyState.MISSED ? 0 : 1 + (keyClass - KeyState.MISSED) % KeyState.LEVELS;
      int row = keyClass * BINS;
      double scale = scale(row, level, bins, capacity);
      double bias = keyClass >= KeyState.HIT ? HIT_BIAS : 1;
      for (int i = 0; i < level; i++) {
        bias *= LEVEL_BIAS;
      }
      for (int bin = bins - 1; bin >= 0; bin--) {
        double density = hitDensity(bin, bins, hazard(row + bin, scale * pooled[bin]));
        double early = credit * level / (capacity + binStart(bin) / EARLY);
        worth[row + bin] = (float) (bias * density + early);
      }
    }
  }

  private void decay(RequestClock clock) {
    double elapsed = (double) (clock.requests() - lastFit);
    lastFit = clock.requests();
    double stays = StrictMath.exp(-elapsed / Math.max(SHORTEST_RECENT, RECENT * clock.capacity()));
    double kept = StrictMath.exp(-elapsed / Math.max(SHORTEST_MEMORY, MEMORY * clock.capacity()));
    decay(recentRequests, stays, olderRequests, kept);
    decay(recentExposure, stays, olderExposure, kept);
  }

  private static void decay(double[] recent, double stays, float[] older, double kept) {
    for (int cell = 0; cell < recent.length; cell++) {
      older[cell] = (float) ((older[cell] + recent[cell] * (1 - stays)) * kept + TINY);
      recent[cell] = recent[cell] * stays + TINY;
    }
  }

  /** Finds the hazard of all classes together at each age. */
  private void pool(int bins, double capacity) {
    for (int bin = 0; bin < bins; bin++) {
      double requests = 0;
      double exposure = 0;
      for (int keyClass = KeyState.NEW; keyClass < KeyState.UNOBSERVED; keyClass++) {
        requests += requests(keyClass * BINS + bin);
        exposure += exposure(keyClass * BINS + bin);
      }
      double prior =
          2 * PRIOR_RECENCY / (binStart(bin) + binStart(bin + 1)) + PRIOR_REUSE / capacity;
      pooled[bin] = rate(requests, exposure, prior, POOL_SHRINKAGE);
    }
  }

  /** A class's hazard as a multiple of the pool's, at the ages where evictions are decided. */
  private double scale(int row, int level, int bins, double capacity) {
    double seen = SCALE_SHRINKAGE * (1 << level);
    double expected = SCALE_SHRINKAGE;
    for (int bin = bin((int) (capacity / 2)); bin < bins; bin++) {
      seen += requests(row + bin);
      expected += exposure(row + bin) * pooled[bin];
    }
    return seen / expected;
  }

  private double hazard(int cell, double prior) {
    double overall = rate(requests(cell), exposure(cell), prior, CELL_SHRINKAGE);
    return rate(recentRequests[cell], recentExposure[cell], overall, CELL_SHRINKAGE);
  }

  /**
   * The best hit density from the start of a bin, given that of every later bin. The holding time
   * is extended by the best holding time of the next bin, for as long as that raises the density.
   */
  private double hitDensity(int bin, int bins, double hazard) {
    double width = binStart(bin + 1) - binStart(bin);
    double x = hazard * width;
    double series = 1 + x * (0.5 + x * (1.0 / 6)); // nearly (exp(x) - 1) / x
    survival[bin] = 1 / (1 + x * series);
    held[bin] = width * series * survival[bin];
    hits[bin] = hazard * held[bin];
    int next = bin + 1;
    while (next < bins && hits[next] * held[bin] >= hits[bin] * held[next]) {
      hits[bin] += survival[bin] * hits[next];
      held[bin] += survival[bin] * held[next];
      survival[bin] *= survival[next];
      next = horizon[next];
    }
    horizon[bin] = next;
    return hits[bin] / held[bin];
  }

  /** Requests over exposure, as if {@code shrinkage} more had come at the prior rate. */
  private static double rate(double requests, double exposure, double prior, double shrinkage) {
    return (requests + shrinkage) * prior / (exposure * prior + shrinkage);
  }

  private double requests(int cell) {
    return recentRequests[cell] + olderRequests[cell];
  }

  private double exposure(int cell) {
    return recentExposure[cell] + olderExposure[cell];
  }

  private static int cell(int state, int now) {
    return KeyState.keyClass(state) * BINS + bin(KeyState.age(state, now));
  }
}
