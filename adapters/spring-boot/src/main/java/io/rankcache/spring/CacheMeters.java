package io.rankcache.spring;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.cache.CaffeineCacheMetrics;
import io.rankcache.advisor.AdvisorMetrics;
import io.rankcache.micrometer.RankCacheMetrics;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;

/**
 * Gives every cache its meters, whenever it is made. Boot binds only the caches that exist while it
 * starts, so this waits until Boot has done so, and then does the rest.
 */
final class CacheMeters implements SmartInitializingSingleton {
  private final ObjectProvider<RankCacheManager> manager;
  private final ObjectProvider<MeterRegistry> registries;

  CacheMeters(ObjectProvider<RankCacheManager> manager, ObjectProvider<MeterRegistry> registries) {
    this.manager = manager;
    this.registries = registries;
  }

  @Override
  public void afterSingletonsInstantiated() {
    registries.ifUnique(
        registry -> manager.ifAvailable(caches -> caches.observe(cache -> bind(cache, registry))));
  }

  private static void bind(ManagedCache managed, MeterRegistry registry) {
    String name = managed.cache().getName();
    var cache = managed.cache().getNativeCache();
    // Boot's own tags: Prometheus drops a meter whose tag keys differ from its namesakes'.
    Tags tags = Tags.of("cache.manager", RankCacheAutoConfiguration.MANAGER_NAME, "name", name);
    if (registry.find("cache.gets").tags(tags).meter() == null) {
      new CaffeineCacheMetrics<>(cache, name, tags).bindTo(registry);
    }
    new RankCacheMetrics(cache, name, tags).bindTo(registry);
    if (managed.advisor() != null) {
      new AdvisorMetrics(managed.advisor(), name, tags).bindTo(registry);
    }
  }
}
