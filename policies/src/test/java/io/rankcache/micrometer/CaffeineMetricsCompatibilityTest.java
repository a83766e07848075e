package io.rankcache.micrometer;

import com.github.benmanes.caffeine.cache.LoadingCache;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.cache.CacheMeterBinder;
import io.micrometer.core.instrument.binder.cache.CacheMeterBinderCompatibilityKit;
import io.micrometer.core.instrument.binder.cache.CaffeineCacheMetrics;
import io.rankcache.RankCache;
import java.util.concurrent.atomic.AtomicReference;

/** Micrometer's own kit, with its unchanged binder for Caffeine, on one of our caches. */
class CaffeineMetricsCompatibilityTest
    extends CacheMeterBinderCompatibilityKit<LoadingCache<String, String>> {
  private final AtomicReference<String> nextLoaded = new AtomicReference<>();

  @Override
  public LoadingCache<String, String> createCache() {
    return RankCache.from("maximumSize=2,recordStats").build(key -> nextLoaded.getAndSet(null));
  }

  @Override
  public CacheMeterBinder<LoadingCache<String, String>> binder() {
    return new CaffeineCacheMetrics<>(cache, "mycache", Tags.empty());
  }

  @Override
  public void put(String key, String value) {
    nextLoaded.set(value);
    cache.get(key);
  }

  @Override
  public String get(String key) {
    return cache.get(key);
  }
}
