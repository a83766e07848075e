package io.rankcache.internal.view;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.stats.CacheStats;
import io.rankcache.internal.events.CacheEvents;
import io.rankcache.internal.loading.LoadFuture;
import io.rankcache.internal.store.Loads;
import io.rankcache.internal.store.Store;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** All of {@link Cache} but loading, for a synchronous cache and an asynchronous one's view. */
public abstract class AbstractCache<K, V, S> implements Cache<K, V>, CacheEvents.Source<K> {
  public final Store<K, V, S> store;
  private final StoreMap<K, V, S> map;
  private final Policy<K, V> policy;

  AbstractCache(Store<K, V, S> store) {
    this.store = store;
    this.map = new StoreMap<>(store, store.holder);
    this.policy = new PolicyView<>(store, map);
  }

  @Override
  public @Nullable V getIfPresent(K key) {
    V value = store.holder.unpack(store.read(key));
    store.statistics.request(key, value != null);
    return value;
  }

  @Override
  public final Map<K, V> getAllPresent(Iterable<? extends K> keys) {
    Map<K, V> present = new LinkedHashMap<>();
    for (K key : Loads.<K>distinct(keys)) {
      V value = getIfPresent(key);
      if (value != null) {
        present.put(key, value);
      }
    }
    return Collections.unmodifiableMap(present);
  }

  @Override
  public final void put(K key, V value) {
    S stored = store.holder.pack(requireNonNull(value));
    if (store.swap(requireNonNull(key), stored) == null) {
      store.put(key, stored);
    }
  }

  @Override
  public final void putAll(Map<? extends K, ? extends V> entries) {
    entries.forEach(this::put);
  }

  @Override
  public final void invalidate(K key) {
    store.invalidate(requireNonNull(key));
  }

  @Override
  public final void invalidateAll(Iterable<? extends K> keys) {
    keys.forEach(this::invalidate);
  }

  @Override
  public final void invalidateAll() {
    store.invalidateAll();
  }

  @Override
  public final long estimatedSize() {
    return store.evictor.size();
  }

  @Override
  public final CacheStats stats() {
    return store.statistics.snapshot();
  }

  @Override
  public final ConcurrentMap<K, V> asMap() {
    return map;
  }

  @Override
  public final void cleanUp() {
    store.cleanUp();
  }

  @Override
  public final Policy<K, V> policy() {
    return policy;
  }

  @Override
  public final CacheEvents<K> events() {
    return store;
  }

  /** Asks for one future for each distinct key, and gathers them. */
  static <K, V> CompletableFuture<Map<K, V>> forEachKey(
      Iterable<? extends K> keys, Function<K, CompletableFuture<V>> request) {
    Map<K, CompletableFuture<V>> futures = new LinkedHashMap<>();
    for (K key : Loads.<K>distinct(keys)) {
      futures.put(key, request.apply(key));
    }
    return LoadFuture.gather(CompletableFuture.completedFuture(true), futures);
  }
}
