package io.rankcache.internal.view;

import static io.rankcache.internal.store.EntryTimes.BY_EXPIRY;
import static java.util.Objects.requireNonNull;

import io.rankcache.internal.loading.Nesting;
import io.rankcache.internal.store.KeyLock;
import io.rankcache.internal.store.Loads;
import io.rankcache.internal.store.Node;
import io.rankcache.internal.store.NodeTable;
import io.rankcache.internal.store.Store;
import io.rankcache.internal.store.Sweeper;
import io.rankcache.internal.store.ValueHolder;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A store as a linearizable concurrent map. Its writes report the value that they replace, so they
 * wait for a load of their key to end.
 *
 * @param <V> the map's values, which {@code view} unpacks from the stored form
 */
class StoreMap<K, V, S> extends IterableMap<K, V, S> {
  final Store<K, ?, S> store;
  final Loads<K, S> loads;
  private final ValueHolder<V, S> view;

  StoreMap(Store<K, ?, S> store, ValueHolder<V, S> view) {
    this.store = store;
    this.loads = new Loads<>(store);
    this.view = view;
  }

  @Override
  public final int size() {
    return (int) Math.min(Integer.MAX_VALUE, store.evictor.size());
  }

  @Override
  public final void clear() {
    store.invalidateAll();
  }

  @Override
  public final @Nullable V get(Object key) {
    V value = view.unpack(store.read(asKey(key)));
    store.statistics.lookedUp(asKey(key), value != null);
    return value;
  }

  @Override
  final @Nullable V peek(Object key) {
    return view.unpack(store.peek(key));
  }

  @Override
  final Stream<Node<K, S>> nodes() {
    AtomicBoolean swept = new AtomicBoolean();
    return store
        .nodes()
        .filter(
            node -> {
              boolean live = store.peek(node, store.now()) != null;
              if (!live && !swept.getAndSet(true)) { // as any call that meets an expired entry
                store.sweep(Sweeper.Effort.MISS);
              }
              return live;
            });
  }

  @Override
  final @Nullable V valueOf(Node<K, S> node) {
    return view.unpack(node.value());
  }

  @Override
  final boolean removeNode(Node<K, S> node, @Nullable V expected) {
    try (KeyLock<K, S> keyLock = store.lock(node, null)) {
      if (keyLock != null) {
        return removeLocked(
                keyLock, old -> expected == null || Objects.equals(expected, view.unpack(old)))
            != null;
      }
    }
    // The key may have been stored again since the entry was seen.
    return expected == null ? removeKey(node.key) : remove(node.key, expected);
  }

  @Override
  final boolean removeKey(Object key) {
    return removeAny(asKey(key), same -> store.lock(same, NodeTable.hash(same), null)) != null;
  }

  @Override
  public final @Nullable V put(K key, V value) {
    V old = view.unpack(store.swap(requireNonNull(key), view.pack(requireNonNull(value))));
    return old != null ? old : putIf(key, value, BY_EXPIRY, any -> true);
  }

  @Override
  public final @Nullable V putIfAbsent(K key, V value) {
    requireNonNull(value);
    V present = peek(key);
    if (present == null) {
      return putIf(key, value, BY_EXPIRY, Objects::isNull);
    }
    store.read(key); // counts as a read, but a value that it refreshes is not returned
    return present;
  }

  @Override
  public final @Nullable V replace(K key, V value) {
    requireNonNull(value);
    return store.isUnknown(key) ? null : putIf(key, value, BY_EXPIRY, Objects::nonNull);
  }

  @Override
  public final boolean replace(K key, V oldValue, V newValue) {
    requireNonNull(oldValue);
    requireNonNull(newValue);
    Predicate<@Nullable V> expected = old -> Objects.equals(oldValue, old);
    return !store.isUnknown(key) && expected.test(putIf(key, newValue, BY_EXPIRY, expected));
  }

  @Override
  public final @Nullable V remove(Object key) {
    return view.unpack(removeAny(asKey(key), this::lock));
  }

  @Override
  public final boolean remove(Object key, @Nullable Object value) {
    requireNonNull(key);
    return value != null
        && removeIf(asKey(key), this::lock, old -> Objects.equals(value, view.unpack(old))) != null;
  }

  @Override
  public final @Nullable V computeIfAbsent(K key, Function<? super K, ? extends V> function) {
    requireNonNull(function);
    while (true) {
      S stored = store.read(key);
      if (stored == null) {
        stored = load(key, function, true);
        if (stored == null) {
          return null;
        }
      } else if (view.isDone(stored)) {
        store.statistics.request(key, true);
      }
      V value = view.unpack(stored);
      if (value != null) {
        return value;
      }
      view.await(stored);
    }
  }

  @Override
  public final @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends V> function) {
    requireNonNull(function);
    return store.isUnknown(key)
        ? null
        : remap(key, BY_EXPIRY, old -> old == null ? null : timed(() -> function.apply(key, old)));
  }

  @Override
  public final @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends V> function) {
    return compute(key, function, BY_EXPIRY);
  }

  final @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends V> function, long lifetime) {
    requireNonNull(function);
    return remap(key, lifetime, old -> timed(() -> function.apply(key, old)));
  }

  @Override
  public final @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends V> function) {
    requireNonNull(value);
    requireNonNull(function);
    return remap(
        key, BY_EXPIRY, old -> old == null ? value : timed(() -> function.apply(old, value)));
  }

  @Override
  public final void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    requireNonNull(function);
    for (K key : keySet()) {
      remap(key, BY_EXPIRY, old -> old == null ? null : requireNonNull(function.apply(key, old)));
    }
  }

  /** Stores a value if the old one, which may be null, passes a test. Returns the old one. */
  final @Nullable V putIf(K key, V value, long lifetime, Predicate<@Nullable V> test) {
    V old;
    KeyLock<K, S> keyLock = lock(key);
    try (keyLock) {
      old = view.unpack(keyLock.original);
      if (!test.test(old)) {
        return old;
      }
      store.write(keyLock, view.pack(value), lifetime, true);
    }
    if (old != value) {
      afterPut(keyLock, value);
    }
    return old;
  }

  /** See {@link Loads#load}. */
  @Nullable S load(K key, Function<? super K, ? extends V> function, boolean counted) {
    return loads.load(
        key,
        node -> {
          V value = timed(() -> Nesting.apply(function, key));
          return value == null ? null : view.pack(value);
        },
        counted);
  }

  /** Runs a function of the user's as a load, for the statistics. */
  @Nullable V timed(Supplier<@Nullable V> function) {
    return store.statistics.timed(function);
  }

  /** Called after a put or a replace has stored a different value. */
  void afterPut(KeyLock<K, S> closed, V value) {}

  /** Called after a remapping function has stored a different value. */
  void afterCompute(KeyLock<K, S> closed, V value) {}

  private @Nullable V remap(K key, long lifetime, UnaryOperator<@Nullable V> function) {
    V old;
    V value;
    KeyLock<K, S> keyLock = lock(key);
    try (keyLock) {
      old = view.unpack(keyLock.original);
      value = Nesting.<K, @Nullable V>apply(same -> function.apply(old), key);
      if (value == null) {
        store.removeForUser(keyLock);
      } else {
        store.write(keyLock, view.pack(value), lifetime, true);
      }
    }
    if (value != null && value != old) {
      afterCompute(keyLock, value);
    }
    return value;
  }

  private @Nullable S removeAny(K key, Function<K, KeyLock<K, S>> locker) {
    store.discardPendingLoads(key, NodeTable.hash(key));
    S removed = removeIf(key, locker, any -> true);
    if (removed == null) {
      store.writeListeners().onInvalidate(key);
    }
    return removed;
  }

  /** Removes a stored value that passes a test, and returns it. */
  private @Nullable S removeIf(K key, Function<K, KeyLock<K, S>> locker, Predicate<S> test) {
    try (KeyLock<K, S> keyLock = store.isUnknown(key) ? null : locker.apply(key)) {
      return keyLock == null ? null : removeLocked(keyLock, test);
    }
  }

  private @Nullable S removeLocked(KeyLock<K, S> keyLock, Predicate<S> test) {
    if (keyLock.original == null || !test.test(keyLock.original)) {
      return null;
    }
    store.removeForUser(keyLock);
    return keyLock.original;
  }

  /** Locks a key. The synchronous view of a cache of futures first waits for the key's future. */
  private KeyLock<K, S> lock(K key) {
    while (true) {
      KeyLock<K, S> keyLock = store.lock(key, NodeTable.hash(key), null);
      if (keyLock.original == null || view.isDone(keyLock.original)) {
        return keyLock;
      }
      keyLock.close();
      view.await(keyLock.original);
    }
  }

  @SuppressWarnings("unchecked") // an object of another type equals no key, and is never stored
  private K asKey(Object key) {
    return (K) key;
  }
}
