package io.rankcache.internal.view;

import static java.util.Objects.requireNonNull;

import io.rankcache.internal.loading.Nesting;
import io.rankcache.internal.store.Loads;
import io.rankcache.internal.store.Settings;
import io.rankcache.internal.store.Store;
import io.rankcache.internal.store.ValueHolder;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A synchronous cache. Not a {@code LoadingCache}, or frameworks would load through it. */
public class ManualCache<K, V> extends AbstractCache<K, V, V> {
  private final Loads<K, V> loads;

  public ManualCache(Settings<K, V> settings, boolean hasLoader) {
    super(new Store<>(settings, new ValueHolder.Plain<>(), hasLoader));
    loads = new Loads<>(store);
  }

  @Override
  public final @Nullable V getIfPresent(K key) {
    return store.readCounting(key);
  }

  @Override
  @SuppressWarnings("NullAway") // null only if the caller's V admits it
  public final V get(K key, Function<? super K, ? extends V> mappingFunction) {
    requireNonNull(mappingFunction);
    V value = store.readCountingHit(key);
    return value != null
        ? value
        : loads.load(
            key, node -> store.statistics.timed(() -> Nesting.apply(mappingFunction, key)), true);
  }

  @Override
  public final Map<K, V> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<? extends K>, ? extends Map<? extends K, ? extends V>> mappingFunction) {
    requireNonNull(mappingFunction);
    return loads.getAll(keys, absent -> Nesting.apply(mappingFunction, absent));
  }
}
