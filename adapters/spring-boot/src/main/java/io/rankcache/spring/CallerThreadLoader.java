package io.rankcache.spring;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.github.benmanes.caffeine.cache.AsyncCacheLoader;
import com.github.benmanes.caffeine.cache.CacheLoader;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.springframework.util.ClassUtils;

/**
 * Adapts a {@code CacheLoader} to an {@code AsyncCache}. As in Boot's blocking cache, a load runs
 * on the caller's thread, in its transaction and security context, and a refresh on the executor.
 */
class CallerThreadLoader implements AsyncCacheLoader<Object, Object> {
  final CacheLoader<Object, Object> loader;

  private CallerThreadLoader(CacheLoader<Object, Object> loader) {
    this.loader = loader;
  }

  /** Caches detect bulk loading by an override, so the adapter has one only if the loader does. */
  static CallerThreadLoader of(CacheLoader<Object, Object> loader) {
    Class<?> owner =
        ClassUtils.getMethod(ClassUtils.getUserClass(loader), "loadAll", Set.class)
            .getDeclaringClass();
    return owner == CacheLoader.class ? new CallerThreadLoader(loader) : new Bulk(loader);
  }

  @Override
  public CompletableFuture<?> asyncLoad(Object key, Executor executor) throws Exception {
    return completedFuture(loader.load(key));
  }

  @Override
  public CompletableFuture<?> asyncReload(Object key, Object oldValue, Executor executor)
      throws Exception {
    return loader.asyncReload(key, oldValue, executor);
  }

  private static final class Bulk extends CallerThreadLoader {
    Bulk(CacheLoader<Object, Object> loader) {
      super(loader);
    }

    @Override
    public CompletableFuture<? extends Map<?, ?>> asyncLoadAll(Set<?> keys, Executor executor)
        throws Exception {
      return completedFuture(loader.loadAll(keys));
    }
  }
}
