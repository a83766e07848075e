package io.rankcache.spring;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;

/**
 * Builds each cache on first use. If {@code spring.cache.cache-names} is set, builds those caches
 * at once and allows no others, except those under {@code rankcache.specs}. A {@code Cache} bean is
 * returned for its name, unless {@code rankcache.specs} has that name.
 */
class RankCacheManager implements CacheManager, DisposableBean {
  private final Specs specs;
  private final CacheFactory factory;
  private final boolean anyName;
  private final Map<String, Cache> cacheBeans = new HashMap<>();
  private final ConcurrentMap<String, ManagedCache> caches = new ConcurrentHashMap<>();
  private final List<Consumer<ManagedCache>> observers = new CopyOnWriteArrayList<>();
  private boolean destroyed;

  RankCacheManager(Specs specs, CacheFactory factory, List<Cache> beans, List<String> names) {
    this.specs = specs;
    this.factory = factory;
    this.anyName = names.isEmpty();
    specs.all().forEach(factory::check);
    beans.stream()
        .filter(bean -> specs.own(bean.getName()).isEmpty())
        .forEach(bean -> cacheBeans.putIfAbsent(bean.getName(), bean));
    names.stream().filter(name -> !cacheBeans.containsKey(name)).forEach(this::create);
  }

  @Override
  public @Nullable Cache getCache(String name) {
    ManagedCache managed = caches.get(name);
    if (managed != null) {
      return managed.cache();
    }
    if (cacheBeans.containsKey(name)) {
      return cacheBeans.get(name);
    }
    return anyName || specs.own(name).isPresent() ? create(name).cache() : null;
  }

  @Override
  public Collection<String> getCacheNames() {
    return Stream.concat(caches.keySet().stream(), cacheBeans.keySet().stream()).toList();
  }

  /**
   * Calls the observer once for each cache: those that exist now, and later ones as they are made.
   */
  synchronized void observe(Consumer<ManagedCache> observer) {
    caches.values().forEach(observer);
    observers.add(observer);
  }

  /** Stops the advisors. The caches go on working for beans that are destroyed later. */
  @Override
  public synchronized void destroy() {
    destroyed = true;
    observers.clear();
    caches.values().forEach(ManagedCache::stopAdvisor);
  }

  private synchronized ManagedCache create(String name) {
    ManagedCache managed = caches.get(name);
    if (managed == null) {
      managed = factory.create(name, specs.of(name));
      caches.put(name, managed);
      if (destroyed) {
        managed.stopAdvisor();
      }
      for (Consumer<ManagedCache> observer : observers) {
        observer.accept(managed);
      }
    }
    return managed;
  }
}
