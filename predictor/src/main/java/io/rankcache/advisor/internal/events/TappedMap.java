package io.rankcache.advisor.internal.events;

import static java.util.Objects.requireNonNull;

import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Forwards to a cache's map view, and reports its writes, and {@code get} and {@code
 * computeIfAbsent} as reads.
 */
final class TappedMap<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
  private final ConcurrentMap<K, V> map;
  private final Tap.Link link;

  /** Reports a value that was stored: at once, or for a future when it completes. */
  private final BiConsumer<K, V> onStore;

  TappedMap(ConcurrentMap<K, V> map, Tap.Link link, BiConsumer<K, V> onStore) {
    this.map = map;
    this.link = link;
    this.onStore = onStore;
  }

  /**
   * Call before a read that may load; returns whether it will hit. Such a read does not say whether
   * it loaded, so this checks first, without touching the statistics or the eviction order.
   */
  boolean beginRead(K key) {
    boolean hit = !link.attached || map.containsKey(key);
    if (!hit) {
      link.onRequest(key, false);
    }
    return hit;
  }

  /** Call after the read. A hit is reported only now, once it has updated the entry's lifetime. */
  <R extends @Nullable V> R endRead(K key, boolean hit, R value) {
    if (hit) {
      link.onRequest(key, true);
    } else if (value != null) {
      onStore.accept(key, value);
    }
    return value;
  }

  /** A read of many keys. It copies them, since an iterable may not be read twice. */
  final class BulkRead {
    final Set<K> keys = new LinkedHashSet<>();
    final List<K> missed = new ArrayList<>();

    BulkRead(Iterable<? extends K> requested) {
      requested.forEach(keys::add);
      for (K key : keys) {
        if (beginRead(key)) {
          link.onRequest(key, true);
        } else {
          missed.add(key);
        }
      }
    }

    /** Reports as stored the values of the keys that missed. */
    <T> Map<K, T> loaded(Map<K, T> result) {
      missed.forEach(key -> link.stored(key, result.get(key)));
      return result;
    }
  }

  @Override
  public @Nullable V get(Object key) {
    V value = map.get(key);
    link.onRequest(key, value != null);
    return value;
  }

  @Override
  public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    return endRead(key, beginRead(key), map.computeIfAbsent(key, function));
  }

  @Override
  public int size() {
    return map.size();
  }

  @Override
  public boolean isEmpty() {
    return map.isEmpty();
  }

  @Override
  public boolean containsKey(Object key) {
    return map.containsKey(key);
  }

  @Override
  public boolean containsValue(Object value) {
    return map.containsValue(value);
  }

  @Override
  public @Nullable V put(K key, V value) {
    V old = map.put(key, value);
    onStore.accept(key, value);
    return old;
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    V present = map.putIfAbsent(key, value);
    if (present == null) {
      onStore.accept(key, value);
    }
    return present;
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> entries) {
    entries.forEach(this::put);
  }

  @Override
  public @Nullable V remove(Object key) {
    V old = map.remove(key);
    link.invalidated(key);
    return old;
  }

  @Override
  public boolean remove(Object key, Object value) {
    boolean removed = map.remove(key, value);
    if (removed) {
      link.invalidated(key);
    }
    return removed;
  }

  @Override
  public @Nullable V replace(K key, V value) {
    V old = map.replace(key, value);
    if (old != null) {
      onStore.accept(key, value);
    }
    return old;
  }

  @Override
  public boolean replace(K key, V oldValue, V newValue) {
    boolean replaced = map.replace(key, oldValue, newValue);
    if (replaced) {
      onStore.accept(key, newValue);
    }
    return replaced;
  }

  @Override
  public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    requireNonNull(function);
    Map<K, V> replacements = new LinkedHashMap<>();
    try {
      map.replaceAll(
          (key, old) -> {
            V value = requireNonNull(function.apply(key, old));
            replacements.put(key, value);
            return value;
          });
    } finally {
      replacements.forEach(onStore);
    }
  }

  @Override
  public @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    boolean present = map.containsKey(key);
    V value = map.computeIfPresent(key, function);
    return present || value != null ? changed(key, value) : null;
  }

  @Override
  public @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    return changed(key, map.compute(key, function));
  }

  @Override
  public @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    return changed(key, map.merge(key, value, function));
  }

  @Override
  public void clear() {
    map.clear();
    link.cleared();
  }

  @Override
  public Set<K> keySet() {
    return new TappedViews<>(this, map).keys();
  }

  @Override
  public Collection<V> values() {
    return new TappedViews<>(this, map).values();
  }

  @Override
  public Set<Map.Entry<K, V>> entrySet() {
    return new TappedViews<>(this, map).entries();
  }

  private @Nullable V changed(K key, @Nullable V value) {
    if (value == null) {
      link.invalidated(key);
    } else {
      onStore.accept(key, value);
    }
    return value;
  }
}
