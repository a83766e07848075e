package io.rankcache.advisor;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Policy;
import io.rankcache.advisor.internal.events.CacheRules;

/**
 * What limits a cache: its capacity and its lifetimes.
 *
 * @param amount the maximum, in entries or in weight, or the present size of a cache without one
 */
record Bound(long amount, boolean hasMaximum, CacheRules rules) {
  /** The capacity of an unbounded cache. */
  static final long NONE = Long.MAX_VALUE;

  /** Reads the bound, which may take the cache's lock. */
  static Bound of(Cache<?, ?> cache) {
    Policy.Eviction<?, ?> eviction = cache.policy().eviction().orElse(null);
    long amount = eviction == null ? cache.estimatedSize() : eviction.getMaximum();
    return new Bound(amount, eviction != null, CacheRules.of(cache));
  }

  long maximum() {
    return hasMaximum ? amount : NONE;
  }

  long times(double scale) {
    return Math.max(1, (long) (amount * scale));
  }
}
