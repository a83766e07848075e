package io.rankcache.internal.view;

import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.Policy.CacheEntry;
import com.github.benmanes.caffeine.cache.Policy.FixedExpiration;
import com.github.benmanes.caffeine.cache.Policy.FixedRefresh;
import com.github.benmanes.caffeine.cache.Policy.VarExpiration;
import io.rankcache.internal.store.EntryTimes;
import io.rankcache.internal.store.Node;
import io.rankcache.internal.store.Settings;
import io.rankcache.internal.store.Store;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Caffeine's {@link Policy}: one view for each feature that the cache has. */
final class PolicyView<K, V, S> implements Policy<K, V> {
  private final Store<K, V, S> store;
  private final StoreMap<K, V, S> map;

  PolicyView(Store<K, V, S> store, StoreMap<K, V, S> map) {
    this.store = store;
    this.map = map;
  }

  @Override
  public boolean isRecordingStats() {
    return store.statistics.isRecording();
  }

  @Override
  public @Nullable V getIfPresentQuietly(K key) {
    return map.peek(key);
  }

  @Override
  public @Nullable CacheEntry<K, V> getEntryIfPresentQuietly(K key) {
    Node<K, S> node = store.pendingWork.admitted(key);
    return node == null ? null : new Snapshots<>(store).of(node);
  }

  @Override
  public Map<K, CompletableFuture<V>> refreshes() {
    return store.unfinishedRefreshes();
  }

  @Override
  public Optional<Eviction<K, V>> eviction() {
    return store.evictor.isBounded() ? Optional.of(new EvictionView<>(store)) : Optional.empty();
  }

  @Override
  public Optional<FixedExpiration<K, V>> expireAfterAccess() {
    return lifetimes()
        .filter(lifetimes -> lifetimes.afterAccess != Settings.UNSET)
        .map(lifetimes -> new FixedExpirationView<>(store, lifetimes, EntryTimes.Basis.ACCESS));
  }

  @Override
  public Optional<FixedExpiration<K, V>> expireAfterWrite() {
    return lifetimes()
        .filter(lifetimes -> lifetimes.afterWrite != Settings.UNSET)
        .map(lifetimes -> new FixedExpirationView<>(store, lifetimes, EntryTimes.Basis.WRITE));
  }

  @Override
  public Optional<VarExpiration<K, V>> expireVariably() {
    return lifetimes()
        .filter(EntryTimes::isVariable)
        .map(lifetimes -> new VarExpirationView<>(store, lifetimes, map));
  }

  @Override
  public Optional<FixedRefresh<K, V>> refreshAfterWrite() {
    return lifetimes()
        .filter(lifetimes -> lifetimes.refreshAfter != Settings.UNSET)
        .map(lifetimes -> new RefreshView<>(new Snapshots<>(store), lifetimes));
  }

  private Optional<EntryTimes<K, V>> lifetimes() {
    return Optional.ofNullable(store.lifetimes);
  }
}
