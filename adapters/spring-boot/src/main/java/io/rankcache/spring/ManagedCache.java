package io.rankcache.spring;

import io.rankcache.advisor.CacheAdvisor;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.caffeine.CaffeineCache;

/** A cache as Spring sees it, and its advisor if it has one. */
record ManagedCache(CaffeineCache cache, @Nullable CacheAdvisor<?> advisor) {
  void stopAdvisor() {
    if (advisor != null) {
      advisor.close();
    }
  }
}
