package io.rankcache.advisor.internal.events;

import static io.rankcache.predictor.internal.simulation.RequestBatch.FOREVER;
import static java.util.concurrent.TimeUnit.MICROSECONDS;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Policy;
import io.rankcache.predictor.internal.simulation.ExpirySettings;

/**
 * How a live cache weighs, expires and refreshes its entries.
 *
 * @param refreshAfter in microseconds, or {@code FOREVER}
 */
public record CacheRules(boolean weighted, ExpirySettings expiry, long refreshAfter) {
  /** In place of a weight or a lifetime that could not be found out. */
  public static final int UNKNOWN = -1;

  /** A century. Caches represent "never expires" as a lifetime longer than this. */
  private static final long NEVER_NANOS = 100L * 365 * 24 * 3600 * 1_000_000_000;

  /** Reads the rules that are in force, without taking the cache's lock. */
  public static CacheRules of(Cache<?, ?> cache) {
    Policy<?, ?> policy = cache.policy();
    return new CacheRules(
        policy.eviction().map(Policy.Eviction::isWeighted).orElse(false),
        new ExpirySettings(
            policy.expireAfterWrite().map(CacheRules::duration).orElse(FOREVER),
            policy.expireAfterAccess().map(CacheRules::duration).orElse(FOREVER),
            policy.expireVariably().isPresent()),
        policy
            .refreshAfterWrite()
            .map(refresh -> refresh.getRefreshesAfter(MICROSECONDS))
            .orElse(FOREVER));
  }

  /** Converts a lifetime from nanoseconds, keeping {@link #UNKNOWN}. */
  public static long micros(long nanos) {
    return nanos < 0 ? UNKNOWN : nanos > NEVER_NANOS ? FOREVER : nanos / 1_000;
  }

  public boolean expires() {
    return !expiry.isNone();
  }

  private static long duration(Policy.FixedExpiration<?, ?> expiration) {
    return micros(expiration.getExpiresAfter().toNanos());
  }
}
