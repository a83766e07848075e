package io.rankcache.internal.view;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import io.rankcache.internal.loading.AsyncBulkLoad;
import io.rankcache.internal.loading.FutureHolder;
import io.rankcache.internal.loading.LoadFuture;
import io.rankcache.internal.store.Loads;
import io.rankcache.internal.store.Settings;
import io.rankcache.internal.store.Store;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A cache of futures. */
public class AsyncManualCache<K, V> implements AsyncCache<K, V> {
  public final Store<K, V, CompletableFuture<V>> store;
  final FutureMap<K, V> map;
  public final Executor executor;
  private final Cache<K, V> view;

  public AsyncManualCache(Settings<K, V> settings, boolean hasLoader) {
    store = new Store<>(settings, new FutureHolder<>(), hasLoader);
    map = new FutureMap<>(store);
    executor = settings.executorOrDefault();
    view = new BlockingCache<>(this);
  }

  @Override
  public final @Nullable CompletableFuture<V> getIfPresent(K key) {
    return store.readCounting(key);
  }

  @Override
  public final CompletableFuture<V> get(K key, Function<? super K, ? extends V> mappingFunction) {
    requireNonNull(mappingFunction);
    CompletableFuture<V> present = store.readCountingHit(key);
    return present != null ? present : load(key, onExecutor(mappingFunction), true);
  }

  @Override
  public final CompletableFuture<V> get(
      K key,
      BiFunction<? super K, ? super Executor, ? extends CompletableFuture<? extends V>>
          mappingFunction) {
    requireNonNull(mappingFunction);
    CompletableFuture<V> present = store.readCountingHit(key);
    return present != null ? present : load(key, k -> mappingFunction.apply(k, executor), true);
  }

  @Override
  public final CompletableFuture<Map<K, V>> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<? extends K>, ? extends Map<? extends K, ? extends V>> mappingFunction) {
    requireNonNull(mappingFunction);
    return bulkLoad(keys).runOnExecutor(mappingFunction);
  }

  @Override
  public final CompletableFuture<Map<K, V>> getAll(
      Iterable<? extends K> keys,
      BiFunction<
              ? super Set<? extends K>,
              ? super Executor,
              ? extends CompletableFuture<? extends Map<? extends K, ? extends V>>>
          mappingFunction) {
    requireNonNull(mappingFunction);
    return bulkLoad(keys).run(absent -> mappingFunction.apply(absent, executor));
  }

  @Override
  public final void put(K key, CompletableFuture<? extends V> valueFuture) {
    map.putWithoutWaiting(requireNonNull(key), widen(requireNonNull(valueFuture)));
  }

  @Override
  public final ConcurrentMap<K, CompletableFuture<V>> asMap() {
    return map;
  }

  @Override
  public Cache<K, V> synchronous() {
    return view;
  }

  final AsyncBulkLoad<K, V> bulkLoad(Iterable<? extends K> keys) {
    return new AsyncBulkLoad<>(store, executor, keys);
  }

  /** See {@link Loads#load}. */
  final CompletableFuture<V> load(
      K key, Function<K, CompletableFuture<? extends V>> loader, boolean counted) {
    return requireNonNull(
        map.load(
            key,
            absent -> widen(requireNonNull(loader.apply(absent), LoadFuture.NULL_FUTURE)),
            counted));
  }

  final Function<K, CompletableFuture<? extends V>> onExecutor(
      Function<? super K, ? extends V> loader) {
    return key -> LoadFuture.<V>start(key, () -> loader.apply(key), executor);
  }

  @SuppressWarnings("unchecked") // Caffeine's interface hands out the very future that it is given
  private static <V> CompletableFuture<V> widen(CompletableFuture<? extends V> future) {
    return (CompletableFuture<V>) future;
  }
}
