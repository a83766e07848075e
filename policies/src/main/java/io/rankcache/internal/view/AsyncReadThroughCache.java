package io.rankcache.internal.view;

import com.github.benmanes.caffeine.cache.AsyncCacheLoader;
import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.CacheLoader;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.rankcache.internal.loading.AsyncBulkLoad;
import io.rankcache.internal.loading.Loaders;
import io.rankcache.internal.loading.Refresher;
import io.rankcache.internal.store.CallbackFailures;
import io.rankcache.internal.store.Settings;
import io.rankcache.internal.store.Sweeper;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A cache of futures with a loader. */
public final class AsyncReadThroughCache<K, V> extends AsyncManualCache<K, V>
    implements AsyncLoadingCache<K, V> {
  private final Function<K, CompletableFuture<? extends V>> loader;
  private final @Nullable Function<AsyncBulkLoad<K, V>, CompletableFuture<Map<K, V>>> bulkLoader;
  private final Refresher<K, V, CompletableFuture<V>> refresher;
  private final LoadingCache<K, V> view;

  public AsyncReadThroughCache(Settings<K, V> settings, AsyncCacheLoader<? super K, V> loader) {
    super(settings, true);
    refresher = new Refresher<>(store, loader, executor);
    // A blocking loader is run by the cache itself, so that it can detect cycles; see LoadFuture.
    this.loader =
        loader instanceof CacheLoader<? super K, V> blocking && !Loaders.hasAsyncLoad(loader)
            ? onExecutor(Loaders.<K, V>single(blocking))
            : key -> CallbackFailures.callUnchecked(() -> loader.asyncLoad(key, executor));
    if (Loaders.hasAsyncLoadAll(loader)) {
      bulkLoader = load -> load.run(keys -> asyncLoadAll(loader, keys));
    } else if (loader instanceof CacheLoader<? super K, V> blocking && Loaders.hasLoadAll(loader)) {
      bulkLoader = load -> load.runOnExecutor(Loaders.<K, V>bulk(blocking));
    } else {
      bulkLoader = null;
    }
    view = new View();
  }

  @Override
  public CompletableFuture<V> get(K key) {
    CompletableFuture<V> present = store.readCountingHit(key);
    return present != null ? present : load(key, loader, true);
  }

  @Override
  public CompletableFuture<Map<K, V>> getAll(Iterable<? extends K> keys) {
    return bulkLoader == null
        ? AbstractCache.forEachKey(keys, this::get)
        : bulkLoader.apply(bulkLoad(keys));
  }

  @Override
  public LoadingCache<K, V> synchronous() {
    return view;
  }

  @SuppressWarnings("unchecked") // a loader of a wider key type is trusted to return our keys
  private CompletableFuture<Map<K, V>> asyncLoadAll(
      AsyncCacheLoader<? super K, V> source, Set<? extends K> keys) {
    return (CompletableFuture<Map<K, V>>)
        CallbackFailures.callUnchecked(() -> source.asyncLoadAll(keys, executor));
  }

  private final class View extends BlockingCache<K, V> implements LoadingCache<K, V> {
    View() {
      super(AsyncReadThroughCache.this);
    }

    @Override
    public V get(K key) {
      return resolve(AsyncReadThroughCache.this.get(key));
    }

    @Override
    public Map<K, V> getAll(Iterable<? extends K> keys) {
      return resolve(AsyncReadThroughCache.this.getAll(keys));
    }

    @Override
    public CompletableFuture<V> refresh(K key) {
      CompletableFuture<V> present = store.peek(key);
      if (present != null) {
        return present.isDone() ? refresher.refresh(key) : present;
      }
      store.sweep(Sweeper.Effort.MISS);
      AtomicBoolean started = new AtomicBoolean();
      CompletableFuture<V> loading =
          load(
              key,
              absent -> {
                started.set(true);
                return loader.apply(absent);
              },
              false);
      if (!started.get() && loading.isDone()) { // another thread has just stored a value
        return refresher.refresh(key);
      }
      refresher.track(key, loading);
      return loading;
    }

    @Override
    public CompletableFuture<Map<K, V>> refreshAll(Iterable<? extends K> keys) {
      return forEachKey(keys, this::refresh);
    }
  }
}
