package io.rankcache.internal.store;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The running refreshes, one for each key at most. Only a refresh that is still registered here may
 * store its value, and only over the value that it began from.
 *
 * <p>A user's write or removal discards its key's refresh. An eviction or a load can finish late,
 * when the key has a newer entry or refresh, so neither is matched by key alone. An eviction
 * discards only a refresh of the evicted entry, and a load only a refresh that began before it.
 */
public final class Refreshes<K, V, S> {
  private final ConcurrentMap<HashedKey<K>, Refresh> running = new ConcurrentHashMap<>();
  private final Store<K, V, S> store;

  /** One refresh, and the state of its key when it began. */
  public final class Refresh {
    public final HashedKey<K> key;
    public final CompletableFuture<V> future;

    /** The live value, or null if there was none. */
    public final @Nullable S old;

    private final @Nullable Node<K, S> node;

    /** The lock of the load or write that held the key when this refresh began, if any. */
    private final @Nullable KeyLock<?, ?> during;

    private Refresh(HashedKey<K> key, CompletableFuture<V> future, long now) {
      this.key = key;
      this.future = future;
      node = store.table.get(key.key(), key.hash());
      during = node != null && node.state instanceof KeyLock<?, ?> held ? held : null;
      old = node == null ? null : store.peek(node, now);
    }

    /** Whether the current value is {@link #old}, or came from the load {@link #during}. */
    private boolean supersedes(@Nullable S current) {
      return current == old || (during != null && current == during.value() && during.loaded);
    }

    /** A cancelled or timed-out refresh stays registered for a moment, and cannot be joined. */
    private boolean canBeJoinedAt(@Nullable S current) {
      return !future.isDone() && supersedes(current);
    }
  }

  Refreshes(Store<K, V, S> store) {
    this.store = store;
  }

  /**
   * Registers a refresh, unless one is running that can still store its value.
   *
   * @param wanted decides, atomically with the registration, whether the new refresh is needed
   * @return the refresh that is now registered, or null if there is none
   */
  public @Nullable Refresh register(
      HashedKey<K> key, CompletableFuture<V> future, long now, Predicate<Refresh> wanted) {
    store.writeLog.written(key.hash()); // an earlier bulk load must not replace the newer value
    return running.compute(
        key,
        (same, earlier) -> {
          Refresh later = new Refresh(key, future, now);
          boolean joins = earlier != null && earlier.canBeJoinedAt(later.old);
          return !joins && wanted.test(later) ? later : earlier;
        });
  }

  /** Whether a refresh of this stored value is running. */
  public boolean isRefreshing(HashedKey<K> key, S stored) {
    Refresh refresh = running.get(key);
    return refresh != null && refresh.canBeJoinedAt(stored);
  }

  /**
   * Stores a refresh's value, or removes the key if that is null. If the refresh was discarded, its
   * value is announced as removed instead.
   */
  public void commit(Refresh refresh, @Nullable S fresh) {
    HashedKey<K> key = refresh.key;
    S current;
    try (KeyLock<K, S> keyLock = store.lock(key.key(), key.hash(), null)) {
      current = keyLock.original;
      if (running.get(key) == refresh && refresh.supersedes(current)) {
        if (fresh == null) {
          store.removeForUser(keyLock);
        } else {
          store.write(keyLock, fresh, EntryTimes.BY_EXPIRY, false);
        }
        return;
      }
    }
    // If the reload returned the old value, whoever removed that value has announced it.
    if (fresh != null && store.holder.unpack(fresh) != store.holder.unpack(refresh.old)) {
      store.notifier.discarded(key.key(), fresh, current);
    }
  }

  public void end(Refresh refresh) {
    running.remove(refresh.key, refresh);
  }

  Map<K, CompletableFuture<V>> snapshot() {
    Map<K, CompletableFuture<V>> copy = new HashMap<>();
    running.forEach((key, refresh) -> copy.put(key.key(), refresh.future));
    copy.values().removeIf(CompletableFuture::isDone);
    return Collections.unmodifiableMap(copy);
  }

  void discardForUser(K key, int hash) {
    running.remove(new HashedKey<>(key, hash));
  }

  void discardAll() {
    running.clear();
  }

  /** Discards the key's refresh as a load is stored, unless the refresh began during that load. */
  void discardForLoad(KeyLock<K, S> load) {
    discardIf(new HashedKey<>(load.key, load.node.hash), refresh -> refresh.during != load);
  }

  /** Discards a removed entry's refresh, unless the entry had no live value when that began. */
  void discardForRemoval(Node<K, S> node) {
    discardIf(node.hashedKey(), refresh -> refresh.node == node && refresh.old != null);
  }

  private void discardIf(HashedKey<K> key, Predicate<Refresh> test) {
    running.computeIfPresent(key, (same, refresh) -> test.test(refresh) ? null : refresh);
  }
}
