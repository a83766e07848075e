package io.rankcache.spring;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.CacheLoader;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.rankcache.RankCache;
import io.rankcache.advisor.CacheAdvisor;
import io.rankcache.spring.Specs.Spec;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.cache.caffeine.CaffeineCache;

/** Turns specs into caches. */
final class CacheFactory {
  private final RankCacheProperties properties;
  private final @Nullable CacheLoader<Object, Object> loader;

  CacheFactory(RankCacheProperties properties, @Nullable CacheLoader<Object, Object> loader) {
    this.properties = properties;
    this.loader = loader;
  }

  /** Validates a spec by building a cache, which also catches a refresh without a loader. */
  void check(Spec spec) {
    try {
      create("check", spec).stopAdvisor();
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw new InvalidConfigurationPropertyValueException(
          spec.origin(), spec.text(), e.getMessage());
    }
  }

  ManagedCache create(String name, Spec spec) {
    if (spec.caffeine() != null) {
      return create(name, spec.caffeine());
    }
    RankCache<Object, Object> builder = RankCache.from(spec.text());
    if (Stream.of(spec.text().split(",")).map(String::strip).noneMatch("recordStats"::equals)) {
      builder.recordStats(); // Meters would read zero without it.
    }
    return properties.async()
        ? manage(
            name,
            loader == null
                ? builder.buildAsync()
                : builder.buildAsync(CallerThreadLoader.of(loader)))
        : manage(name, loader == null ? builder.build() : builder.build(loader));
  }

  private ManagedCache create(String name, Caffeine<Object, Object> builder) {
    if (properties.async()) {
      try {
        return manage(
            name,
            loader == null
                ? builder.buildAsync()
                : builder.buildAsync(CallerThreadLoader.of(loader)));
      } catch (IllegalStateException e) {
        // Weak or soft values need a blocking cache. For any other fault, build() throws too.
      }
    }
    return manage(name, loader == null ? builder.build() : builder.build(loader));
  }

  private ManagedCache manage(String name, Cache<Object, Object> cache) {
    if (!isAdvised(cache)) {
      return new ManagedCache(new CaffeineCache(name, cache, true), null);
    }
    CacheAdvisor<? extends Cache<Object, Object>> advisor =
        cache instanceof LoadingCache<Object, Object> loading
            ? advisors().attach(loading)
            : advisors().attach(cache);
    return new ManagedCache(new CaffeineCache(name, advisor.cache(), true), advisor);
  }

  private ManagedCache manage(String name, AsyncCache<Object, Object> cache) {
    if (!isAdvised(cache.synchronous())) {
      return new ManagedCache(new AsyncSpringCache(name, cache), null);
    }
    CacheAdvisor<? extends AsyncCache<Object, Object>> advisor =
        cache instanceof AsyncLoadingCache<Object, Object> loading
            ? advisors().attach(loading)
            : advisors().attach(cache);
    return new ManagedCache(new AsyncSpringCache(name, advisor.cache()), advisor);
  }

  private boolean isAdvised(Cache<?, ?> cache) {
    return properties.advisor() && cache.policy().eviction().isPresent();
  }

  private static CacheAdvisor.Builder advisors() {
    return CacheAdvisor.newBuilder().keyIdentity(SimpleKeys::identity);
  }
}
