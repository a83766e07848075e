package io.rankcache.benchmarks;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.rankcache.RankCache;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.cache2k.Cache2kBuilder;
import org.jspecify.annotations.Nullable;

/** A cache under measurement, whoever made it. */
interface Contender {

  @Nullable Integer get(Integer key);

  Integer getOrLoad(Integer key);

  void put(Integer key, Integer value);

  /** Finishes any deferred work. */
  default void settle() {}

  /**
   * Makes an empty cache.
   *
   * @param name {@code caffeine}, {@code cache2k}, {@code map}, or one of our policies
   */
  static Contender named(String name, int capacity, boolean statistics) {
    String spec = "maximumSize=" + capacity + (statistics ? ",recordStats" : "");
    return switch (name) {
      case "map" -> new BareMap(new ConcurrentHashMap<>());
      case "cache2k" ->
          new Cache2k(
              Cache2kBuilder.of(Integer.class, Integer.class)
                  .entryCapacity(capacity)
                  .disableStatistics(!statistics)
                  .build());
      case "caffeine" -> new CaffeineApi(Caffeine.from(spec).build());
      default -> new CaffeineApi(RankCache.from(spec + ",policy=" + name).build());
    };
  }

  /** Caffeine, or one of ours. */
  record CaffeineApi(Cache<Integer, Integer> cache) implements Contender {
    @Override
    public @Nullable Integer get(Integer key) {
      return cache.getIfPresent(key);
    }

    @Override
    public Integer getOrLoad(Integer key) {
      return cache.get(key, Function.identity());
    }

    @Override
    public void put(Integer key, Integer value) {
      cache.put(key, value);
    }

    @Override
    public void settle() {
      cache.cleanUp();
    }
  }

  /** cache2k. */
  record Cache2k(org.cache2k.Cache<Integer, Integer> cache) implements Contender {
    @Override
    public @Nullable Integer get(Integer key) {
      return cache.peek(key);
    }

    @Override
    public Integer getOrLoad(Integer key) {
      return cache.computeIfAbsent(key, Function.identity());
    }

    @Override
    public void put(Integer key, Integer value) {
      cache.put(key, value);
    }
  }

  /** The ceiling: no bound, no order and no statistics, so it soon stops missing. */
  record BareMap(Map<Integer, Integer> map) implements Contender {
    @Override
    public @Nullable Integer get(Integer key) {
      return map.get(key);
    }

    @Override
    public Integer getOrLoad(Integer key) {
      Integer value = map.get(key);
      return value != null ? value : map.computeIfAbsent(key, Function.identity());
    }

    @Override
    public void put(Integer key, Integer value) {
      map.put(key, value);
    }
  }
}
