package io.rankcache.spring;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.AsyncCache;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.caffeine.CaffeineCache;

/**
 * Adapts an {@code AsyncCache} to Spring so that it suits blocking methods too. A plain {@code
 * CaffeineCache} would run a {@code sync=true} method on a pool, outside its caller's transaction
 * and security context, and would make an eviction wait for a running future.
 */
final class AsyncSpringCache extends CaffeineCache {
  AsyncSpringCache(String name, AsyncCache<Object, Object> cache) {
    super(name, cache, true);
  }

  @Override
  @SuppressWarnings("unchecked") // Spring's interface leaves the type to the caller.
  public <T> @Nullable T get(Object key, Callable<T> method) {
    CompletableFuture<Object> future =
        getAsyncCache()
            .get(key, (absent, pool) -> CompletableFuture.completedFuture(call(key, method)));
    try {
      return (T) fromStoreValue(future.join());
    } catch (CompletionException | CancellationException e) {
      throw new ValueRetrievalException(key, method, requireNonNullElse(e.getCause(), e));
    }
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    return toValueWrapper(getNativeCache().asMap().putIfAbsent(key, toStoreValue(value)));
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return getAsyncCache().asMap().remove(key) != null;
  }

  private Object call(Object key, Callable<?> method) {
    try {
      return toStoreValue(method.call());
    } catch (Exception e) {
      throw new ValueRetrievalException(key, method, e);
    }
  }
}
