package io.rankcache.internal.view;

import com.github.benmanes.caffeine.cache.Policy.CacheEntry;
import io.rankcache.internal.store.EntryTimes;
import io.rankcache.internal.store.Store;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** The four listings by age that Caffeine's fixed and variable expiration have in common. */
abstract class AgeOrder<K, V, S> {
  final Store<K, V, S> store;
  final Snapshots<K, V, S> snapshots;
  final EntryTimes<K, V> lifetimes;
  final EntryTimes.Basis basis;

  AgeOrder(Store<K, V, S> store, EntryTimes<K, V> lifetimes, EntryTimes.Basis basis) {
    this.store = store;
    this.snapshots = new Snapshots<>(store);
    this.lifetimes = lifetimes;
    this.basis = basis;
  }

  public final Map<K, V> oldest(int limit) {
    return Snapshots.first(byAge(true, limit), limit);
  }

  public final <T> T oldest(Function<Stream<CacheEntry<K, V>>, T> mappingFunction) {
    return Snapshots.compute(byAge(true, 0), mappingFunction);
  }

  public final Map<K, V> youngest(int limit) {
    return Snapshots.first(byAge(false, limit), limit);
  }

  public final <T> T youngest(Function<Stream<CacheEntry<K, V>>, T> mappingFunction) {
    return Snapshots.compute(byAge(false, 0), mappingFunction);
  }

  private Stream<CacheEntry<K, V>> byAge(boolean oldestFirst, int expected) {
    return snapshots.inOrder(
        expected, count -> store.evictor.byTime(basis, oldestFirst, count, store.now()));
  }
}
