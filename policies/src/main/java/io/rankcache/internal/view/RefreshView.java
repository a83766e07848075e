package io.rankcache.internal.view;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Policy.FixedRefresh;
import io.rankcache.internal.store.EntryTimes;
import io.rankcache.internal.store.Settings;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** The age at which a read refreshes an entry. */
final class RefreshView<K, V> implements FixedRefresh<K, V> {
  private final Snapshots<K, V, ?> snapshots;
  private final EntryTimes<K, V> lifetimes;

  RefreshView(Snapshots<K, V, ?> snapshots, EntryTimes<K, V> lifetimes) {
    this.snapshots = snapshots;
    this.lifetimes = lifetimes;
  }

  @Override
  public OptionalLong ageOf(K key, TimeUnit unit) {
    return snapshots.measure(key, requireNonNull(unit), EntryTimes::sinceWrite);
  }

  @Override
  public long getRefreshesAfter(TimeUnit unit) {
    return unit.convert(lifetimes.refreshAfter, TimeUnit.NANOSECONDS);
  }

  @Override
  public void setRefreshesAfter(long duration, TimeUnit unit) {
    requireNonNull(unit);
    lifetimes.refreshAfter = unit.toNanos(Settings.positive("duration", duration));
  }
}
