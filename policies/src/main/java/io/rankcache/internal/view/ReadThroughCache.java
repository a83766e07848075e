package io.rankcache.internal.view;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.CacheLoader;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.rankcache.internal.loading.Loaders;
import io.rankcache.internal.loading.Refresher;
import io.rankcache.internal.store.Loads;
import io.rankcache.internal.store.Settings;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A synchronous cache with a loader. */
public final class ReadThroughCache<K, V> extends ManualCache<K, V> implements LoadingCache<K, V> {
  private final Function<K, V> loader;
  private final @Nullable Function<Set<? extends K>, Map<K, V>> bulkLoader;
  private final Refresher<K, V, V> refresher;

  public ReadThroughCache(Settings<K, V> settings, CacheLoader<? super K, V> loader) {
    super(settings, true);
    this.refresher = new Refresher<>(store, loader, settings.executorOrDefault());
    this.loader = Loaders.single(loader);
    this.bulkLoader = Loaders.hasLoadAll(loader) ? Loaders.bulk(loader) : null;
  }

  @Override
  public V get(K key) {
    return get(key, loader);
  }

  @Override
  public Map<K, V> getAll(Iterable<? extends K> keys) {
    if (bulkLoader != null) {
      return getAll(keys, bulkLoader);
    }
    Map<K, V> values = new LinkedHashMap<>();
    Iterator<K> remaining = Loads.<K>distinct(keys).iterator();
    try {
      while (remaining.hasNext()) {
        values.computeIfAbsent(remaining.next(), this::get);
      }
    } finally {
      // Keys that a failure left unanswered were still requested.
      remaining.forEachRemaining(key -> store.statistics.request(key, false));
    }
    return Collections.unmodifiableMap(values);
  }

  @Override
  public CompletableFuture<V> refresh(K key) {
    return refresher.refresh(requireNonNull(key));
  }

  @Override
  public CompletableFuture<Map<K, V>> refreshAll(Iterable<? extends K> keys) {
    return forEachKey(keys, this::refresh);
  }
}
