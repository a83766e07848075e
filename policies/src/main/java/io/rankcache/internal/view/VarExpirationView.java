package io.rankcache.internal.view;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.github.benmanes.caffeine.cache.Policy.VarExpiration;
import io.rankcache.internal.store.EntryTimes;
import io.rankcache.internal.store.Node;
import io.rankcache.internal.store.Settings;
import io.rankcache.internal.store.Store;
import io.rankcache.internal.store.Sweeper;
import java.time.Duration;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Lifetimes that differ from entry to entry. The oldest entry is the next to expire. */
final class VarExpirationView<K, V, S> extends AgeOrder<K, V, S> implements VarExpiration<K, V> {
  private final StoreMap<K, V, S> map;

  VarExpirationView(Store<K, V, S> store, EntryTimes<K, V> lifetimes, StoreMap<K, V, S> map) {
    super(store, lifetimes, EntryTimes.Basis.DEADLINE);
    this.map = map;
  }

  @Override
  public OptionalLong getExpiresAfter(K key, TimeUnit unit) {
    return snapshots.measure(key, requireNonNull(unit), lifetimes::remaining);
  }

  @Override
  public void setExpiresAfter(K key, long duration, TimeUnit unit) {
    long lifetime = nanos(duration, unit);
    Node<K, S> node = snapshots.settledNode(key);
    if (node != null) {
      store.writeListeners().onLifetime(key, lifetime);
      lifetimes.setLifetime(node, lifetime, lifetimes.now());
      store.evictor.reschedule(node);
      store.sweep(Sweeper.Effort.AFTER_WRITE);
    }
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value, long duration, TimeUnit unit) {
    V present = map.putIf(key, requireNonNull(value), nanos(duration, unit), Objects::isNull);
    if (present != null) {
      store.use(key);
    }
    return present;
  }

  @Override
  public @Nullable V put(K key, V value, long duration, TimeUnit unit) {
    return map.putIf(key, requireNonNull(value), nanos(duration, unit), any -> true);
  }

  @Override
  public @Nullable V compute(
      K key,
      BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> remappingFunction,
      Duration duration) {
    return map.compute(key, remappingFunction, nanos(NANOSECONDS.convert(duration), NANOSECONDS));
  }

  private static long nanos(long duration, TimeUnit unit) {
    return unit.toNanos(Settings.notNegative("duration", duration));
  }
}
