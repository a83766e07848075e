package io.rankcache.internal.view;

import com.github.benmanes.caffeine.cache.Policy.CacheEntry;
import com.github.benmanes.caffeine.cache.Policy.Eviction;
import io.rankcache.Ranking;
import io.rankcache.internal.store.Node;
import io.rankcache.internal.store.Settings;
import io.rankcache.internal.store.Store;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;

/** The bound and the order of eviction. Entries of weight zero are listed as the hottest. */
public final class EvictionView<K, V, S> implements Eviction<K, V> {
  private final Store<K, V, S> store;
  private final Snapshots<K, V, S> snapshots;

  public EvictionView(Store<K, V, S> store) {
    this.store = store;
    this.snapshots = new Snapshots<>(store);
  }

  @Override
  public boolean isWeighted() {
    return store.evictor.isWeighted();
  }

  @Override
  public OptionalInt weightOf(K key) {
    Node<K, S> node = snapshots.settledNode(key);
    return node == null || !isWeighted() ? OptionalInt.empty() : OptionalInt.of(node.weight());
  }

  @Override
  public OptionalLong weightedSize() {
    store.pendingWork.admitAllCompleted();
    return isWeighted() ? OptionalLong.of(store.evictor.weight()) : OptionalLong.empty();
  }

  @Override
  public long getMaximum() {
    return store.evictor.maximum();
  }

  @Override
  public void setMaximum(long maximum) {
    store.resize(Settings.notNegative("maximum", maximum));
  }

  @Override
  public Map<K, V> coldest(int limit) {
    return Snapshots.first(byEviction(true, limit), limit);
  }

  @Override
  public <T> T coldest(Function<Stream<CacheEntry<K, V>>, T> mappingFunction) {
    return Snapshots.compute(byEviction(true, 0), mappingFunction);
  }

  @Override
  public Map<K, V> coldestWeighted(long weightLimit) {
    return upToWeight(byEviction(true, 0), weightLimit);
  }

  @Override
  public Map<K, V> hottest(int limit) {
    return Snapshots.first(byEviction(false, limit), limit);
  }

  @Override
  public <T> T hottest(Function<Stream<CacheEntry<K, V>>, T> mappingFunction) {
    return Snapshots.compute(byEviction(false, 0), mappingFunction);
  }

  @Override
  public Map<K, V> hottestWeighted(long weightLimit) {
    return upToWeight(byEviction(false, 0), weightLimit);
  }

  /** The first entries from rank 1 down. */
  public Map<K, V> ranks(int limit) {
    return Snapshots.first(
        snapshots.inOrder(limit, count -> store.evictor.ranked(Ranking::ranks, count, store.now())),
        limit);
  }

  private Stream<CacheEntry<K, V>> byEviction(boolean coldestFirst, int expected) {
    return snapshots.inOrder(
        expected, count -> store.evictor.byEviction(coldestFirst, count, store.now()));
  }

  private Map<K, V> upToWeight(Stream<CacheEntry<K, V>> entries, long weightLimit) {
    AtomicLong room = new AtomicLong(Settings.notNegative("weightLimit", weightLimit));
    return Snapshots.first(
        entries.takeWhile(entry -> room.addAndGet(-entry.weight()) >= 0), Long.MAX_VALUE);
  }
}
