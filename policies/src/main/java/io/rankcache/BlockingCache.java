package io.rankcache;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;

/** The synchronous view of a cache of futures. */
class BlockingCache<K, V> extends AbstractCache<K, V, CompletableFuture<V>> {
  private final AsyncManualCache<K, V> cache;

  BlockingCache(AsyncManualCache<K, V> cache) {
    super(cache.store);
    this.cache = cache;
  }

  @Override
  public final V get(K key, Function<? super K, ? extends V> mappingFunction) {
    return resolve(cache.get(key, mappingFunction));
  }

  @Override
  public final Map<K, V> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<? extends K>, ? extends Map<? extends K, ? extends V>> mappingFunction) {
    requireNonNull(mappingFunction);
    AsyncBulkLoad<K, V> load = new AsyncBulkLoad<>(cache, keys).runOnExecutor(mappingFunction);
    return resolveAll(load.futures(), load.result());
  }

  /** Waits for the parts one by one, since a cycle does not show in the future of the whole. */
  static <T> T resolveAll(
      Collection<? extends CompletableFuture<?>> parts, CompletableFuture<T> whole) {
    for (CompletableFuture<?> part : parts) {
      if (!LoadFuture.awaitQuietly(part)) {
        break;
      }
    }
    return resolve(whole);
  }

  /** Waits for a future, and throws what a synchronous loader would have. */
  static <T> T resolve(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof RuntimeException || e.getCause() instanceof Error) {
        throw Failures.unchecked(e.getCause());
      }
      throw e;
    }
  }
}
