package io.rankcache.advisor;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Policy;

/**
 * A cache's capacity.
 *
 * @param amount in entries or in weight
 * @param weighted whether it is in weight
 * @param meanWeight of the entries now cached; 1 without a weigher
 */
record Bound(long amount, boolean weighted, double meanWeight) {

  /** Reads the bound, which may take the cache's lock. A cache without one is taken as full. */
  static Bound of(Cache<?, ?> cache) {
    Policy.Eviction<?, ?> eviction = cache.policy().eviction().orElse(null);
    if (eviction == null) {
      return new Bound(cache.estimatedSize(), false, 1);
    }
    long weight = eviction.isWeighted() ? eviction.weightedSize().orElse(0) : 0;
    long size = cache.estimatedSize();
    double meanWeight = weight <= 0 || size == 0 ? 1 : (double) weight / size;
    return new Bound(eviction.getMaximum(), eviction.isWeighted(), meanWeight);
  }

  long times(double scale) {
    return Math.max(1, (long) (amount * scale));
  }

  double entries(long capacity) {
    return capacity / meanWeight;
  }
}
