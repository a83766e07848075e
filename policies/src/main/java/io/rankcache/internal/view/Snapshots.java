package io.rankcache.internal.view;

import com.github.benmanes.caffeine.cache.Policy.CacheEntry;
import io.rankcache.internal.store.EntryTimes;
import io.rankcache.internal.store.HashedKey;
import io.rankcache.internal.store.Node;
import io.rankcache.internal.store.Settings;
import io.rankcache.internal.store.Store;
import io.rankcache.internal.store.Sweeper;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Turns nodes into the immutable entries that {@code Policy} hands out. */
final class Snapshots<K, V, S> {
  /** A length of time that belongs to an entry, such as its age. */
  interface Span<K, S> {
    long nanos(Node<K, S> node, long now);
  }

  private static final int GROWTH = 16;

  private final Store<K, V, S> store;

  Snapshots(Store<K, V, S> store) {
    this.store = store;
  }

  /** The first entries of a stream, as an unmodifiable map in their order. */
  static <K, V> Map<K, V> first(Stream<CacheEntry<K, V>> entries, long limit) {
    Map<K, V> map = new LinkedHashMap<>();
    entries
        .limit(Settings.notNegative("limit", limit))
        .forEachOrdered(entry -> map.put(entry.getKey(), entry.getValue()));
    return Collections.unmodifiableMap(map);
  }

  static <K, V, T> T compute(
      Stream<CacheEntry<K, V>> entries, Function<Stream<CacheEntry<K, V>>, T> function) {
    try (entries) {
      return function.apply(entries);
    }
  }

  /** A key's node, if it has a live value whose weight and times are known. */
  @Nullable Node<K, S> settledNode(K key) {
    Node<K, S> node = store.pendingWork.admitted(key);
    return node == null || node.slot == Node.PENDING || valueOf(node, store.now()) == null
        ? null
        : node;
  }

  OptionalLong measure(K key, TimeUnit unit, Span<K, S> span) {
    Node<K, S> node = settledNode(key);
    return node == null
        ? OptionalLong.empty()
        : OptionalLong.of(
            unit.convert(Math.max(0, span.nanos(node, store.now())), TimeUnit.NANOSECONDS));
  }

  @Nullable CacheEntry<K, V> of(Node<K, S> node) {
    long now = store.now();
    V value = valueOf(node, now);
    if (value == null) {
      return null;
    }
    EntryTimes<K, V> lifetimes = node.slot == Node.PENDING ? null : store.lifetimes;
    return new Snapshot<>(
        node.key,
        value,
        node.weight(),
        now + (lifetimes == null ? Long.MAX_VALUE : lifetimes.remaining(node, now)),
        now + (lifetimes == null ? Long.MAX_VALUE : lifetimes.untilRefresh(node, now)),
        now);
  }

  /**
   * The entries in some order, lazily. It copies a prefix of the order under the lock, and a longer
   * prefix whenever the stream needs more, so the cost follows the entries consumed. No key is
   * given twice, even if the order changes meanwhile. Like any call, it removes only a few expired
   * entries. It skips the others, and they add to its cost.
   *
   * @param expected how many entries will be consumed, if that is known, or else 0
   * @param firstNodes copies up to a given number of live nodes from the start of the order
   */
  Stream<CacheEntry<K, V>> inOrder(int expected, IntFunction<List<Node<K, S>>> firstNodes) {
    store.pendingWork.admitAllCompleted();
    store.sweep(Sweeper.Effort.MISS);
    Iterator<Node<K, S>> nodes =
        new Iterator<>() {
          private final Set<HashedKey<K>> seen = new HashSet<>();
          private final Queue<Node<K, S>> ahead = new ArrayDeque<>();
          private int limit = expected > 0 ? expected : GROWTH;
          private boolean complete;

          @Override
          public boolean hasNext() {
            while (ahead.isEmpty() && !complete) {
              List<Node<K, S>> copy = firstNodes.apply(limit);
              complete = copy.size() < limit;
              limit = (int) Math.min(Integer.MAX_VALUE, (long) GROWTH * limit);
              copy.stream().filter(node -> seen.add(node.hashedKey())).forEachOrdered(ahead::add);
            }
            return !ahead.isEmpty();
          }

          @Override
          public Node<K, S> next() {
            if (!hasNext()) {
              throw new NoSuchElementException();
            }
            return ahead.remove();
          }
        };
    return StreamSupport.stream(
            Spliterators.spliteratorUnknownSize(nodes, Spliterator.ORDERED), false)
        .map(this::of)
        .filter(Objects::nonNull);
  }

  private @Nullable V valueOf(Node<K, S> node, long now) {
    return store.holder.unpack(store.peek(node, now));
  }

  private record Snapshot<K, V>(
      K getKey, V getValue, int weight, long expiresAt, long refreshableAt, long snapshotAt)
      implements CacheEntry<K, V> {

    @Override
    public V setValue(V value) {
      throw new UnsupportedOperationException("a snapshot cannot be changed");
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return Map.entry(getKey, getValue).equals(other);
    }

    @Override
    public int hashCode() {
      return Map.entry(getKey, getValue).hashCode();
    }

    @Override
    public String toString() {
      return getKey + "=" + getValue;
    }
  }
}
