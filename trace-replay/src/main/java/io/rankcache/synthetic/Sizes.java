package io.rankcache.synthetic;

import io.rankcache.replay.internal.random.Randomness;

/**
 * Log-normal sizes, computed from the key so that none is stored.
 *
 * @param median in bytes, or 0 if no sizes were asked for
 */
record Sizes(long median, double spread, long seed) {

  boolean wanted() {
    return median > 0;
  }

  /** By Box and Muller's transform, in strict arithmetic so that all machines agree. */
  long of(long key) {
    if (spread == 0) {
      return Math.max(1, median);
    }
    long first = Randomness.mix(Randomness.mix(seed) ^ key);
    long second = Randomness.mix(first);
    double radius = Math.sqrt(-2 * StrictMath.log(unit(first)));
    double normal = radius * StrictMath.cos(2 * Math.PI * unit(second));
    return Math.max(1, Math.round(median * StrictMath.exp(spread * normal)));
  }

  private static double unit(long bits) {
    return ((bits >>> 11) + 1) * 0x1p-53;
  }
}
