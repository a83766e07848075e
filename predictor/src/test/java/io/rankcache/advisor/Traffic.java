package io.rankcache.advisor;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.rankcache.EvictionPolicy;
import io.rankcache.RankCache;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Seeded reads, and what a plain LRU map makes of them. */
final class Traffic {
  static final EvictionPolicy LRU = EvictionPolicy.parse("lru");
  static final long SMALL_MEMORY = 256 << 10;

  private Traffic() {}

  static Cache<Object, Object> cache(String policy, long capacity) {
    return RankCache.newBuilder()
        .maximumSize(capacity)
        .policy(EvictionPolicy.parse(policy))
        .build();
  }

  static Caffeine<Object, Object> caffeine(long capacity) {
    return Caffeine.newBuilder().maximumSize(capacity).executor(Runnable::run);
  }

  static int[] uniform(int keys, int reads) {
    return new SplittableRandom(1).ints(reads, 0, keys).toArray();
  }

  static int[] loop(int keys, int reads) {
    return IntStream.range(0, reads).map(i -> i % keys).toArray();
  }

  static int[] zipf(double exponent, int keys, int reads) {
    double[] cumulative =
        IntStream.rangeClosed(1, keys).mapToDouble(k -> Math.pow(k, -exponent)).toArray();
    Arrays.parallelPrefix(cumulative, Double::sum);
    return new SplittableRandom(1)
        .doubles(reads, 0, cumulative[keys - 1])
        .mapToInt(draw -> Math.abs(Arrays.binarySearch(cumulative, draw) + 1))
        .toArray();
  }

  static Advice feed(CacheAdvisor<Cache<Object, Object>> advisor, int[] reads) {
    feed(advisor.cache(), reads, id -> id);
    return advisor.snapshot().orElseThrow(() -> new AssertionError(advisor.status()));
  }

  static void feed(Cache<Object, Object> cache, int[] reads, IntFunction<Object> keyOf) {
    for (int id : reads) {
      Object key = keyOf.apply(id);
      if (cache.getIfPresent(key) == null) {
        cache.put(key, id);
      }
    }
  }

  static double lruHitRatio(int[] reads, long capacity) {
    Map<Integer, Boolean> recent = new LinkedHashMap<>(16, 0.75f, true);
    int hits = 0;
    for (int id : reads) {
      if (recent.put(id, true) != null) {
        hits++;
      } else if (recent.size() > capacity) {
        recent.remove(recent.keySet().iterator().next());
      }
    }
    return (double) hits / reads.length;
  }
}
