package io.rankcache.internal.view;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.github.benmanes.caffeine.cache.Policy.FixedExpiration;
import io.rankcache.internal.store.EntryTimes;
import io.rankcache.internal.store.Node;
import io.rankcache.internal.store.Settings;
import io.rankcache.internal.store.Store;
import io.rankcache.internal.store.Sweeper;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** Expiry a fixed time after the last write, or after the last access. */
final class FixedExpirationView<K, V, S> extends AgeOrder<K, V, S>
    implements FixedExpiration<K, V> {
  private final boolean afterAccess;

  FixedExpirationView(Store<K, V, S> store, EntryTimes<K, V> lifetimes, EntryTimes.Basis basis) {
    super(store, lifetimes, basis);
    this.afterAccess = basis == EntryTimes.Basis.ACCESS;
  }

  @Override
  public OptionalLong ageOf(K key, TimeUnit unit) {
    return snapshots.measure(key, requireNonNull(unit), this::age);
  }

  @Override
  public long getExpiresAfter(TimeUnit unit) {
    return unit.convert(afterAccess ? lifetimes.afterAccess : lifetimes.afterWrite, NANOSECONDS);
  }

  @Override
  public void setExpiresAfter(long duration, TimeUnit unit) {
    long nanos = unit.toNanos(Settings.notNegative("duration", duration));
    store.pendingWork.admitAllCompleted();
    if (afterAccess) {
      lifetimes.afterAccess = nanos;
    } else {
      lifetimes.afterWrite = nanos;
    }
    store.sweep(Sweeper.Effort.ALL);
  }

  private long age(Node<K, S> node, long now) {
    return afterAccess ? EntryTimes.sinceAccess(node, now) : EntryTimes.sinceWrite(node, now);
  }
}
