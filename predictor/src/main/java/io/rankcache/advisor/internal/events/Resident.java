package io.rankcache.advisor.internal.events;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.Policy.CacheEntry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An entry that a cache holds, read without counting as an access. Times are in microseconds.
 *
 * @param lifetime the time until it expires
 * @param age since the write or access that starts its fixed lifetime (write if both); else 0
 */
public record Resident(Object key, int weight, long lifetime, long age) {
  /** Every entry, in no order, without taking the cache's lock. */
  public static Stream<Resident> all(Cache<?, ?> cache) {
    return read(cache, cache.asMap().keySet().stream());
  }

  /** The {@code limit} hottest entries, ordered from the coldest of them to the hottest. */
  public static Stream<Resident> inEvictionOrder(Cache<?, ?> cache, int limit) {
    Policy.Eviction<?, ?> eviction = cache.policy().eviction().orElse(null);
    if (eviction == null) {
      return all(cache).limit(limit);
    }
    List<Object> keys = new ArrayList<>(eviction.hottest(limit).keySet());
    Collections.reverse(keys);
    return read(cache, keys.stream());
  }

  @SuppressWarnings("unchecked") // It is given only its own keys.
  private static Stream<Resident> read(Cache<?, ?> cache, Stream<?> keys) {
    Policy<Object, Object> policy = (Policy<Object, Object>) cache.policy();
    Policy.FixedExpiration<Object, Object> fixed =
        policy.expireAfterWrite().or(policy::expireAfterAccess).orElse(null);
    return keys.map(key -> read(policy, fixed, key)).filter(Objects::nonNull);
  }

  private static @Nullable Resident read(
      Policy<Object, Object> policy,
      Policy.@Nullable FixedExpiration<Object, Object> fixed,
      Object key) {
    CacheEntry<Object, Object> entry = EntryReader.peek(policy, key);
    if (entry == null) {
      return null;
    }
    long age = fixed == null ? 0 : fixed.ageOf(key, MICROSECONDS).orElse(0);
    return new Resident(key, entry.weight(), CacheRules.micros(EntryReader.lifetimeOf(entry)), age);
  }
}
