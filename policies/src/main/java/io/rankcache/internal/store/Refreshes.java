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
 * <p>A user's write or removal discards its key's refresh. The cache's own work can come late, when
 * the key has a newer entry or a newer refresh, so it is never matched by key alone. An eviction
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

    /** The load or write that held the key. */
    private final @Nullable KeyLock<?, ?> during;

    private Refresh(HashedKey<K> key, CompletableFuture<V> future, long now) {
      this.key = key;
      this.future = future;
      node = store.table.get(key.key(), key.hash());
      during = node != null && node.state instanceof KeyLock<?, ?> held ? held : null;
      old = node == null ? null : store.peek(node, now);
    }

    /** Whether it may replace a value: the old one, or that of a load which began before it. */
    private boolean supersedes(@Nullable S current) {
      return current == old || (during != null && current == during.value() && during.loaded);
    }

    /** One that was cancelled or timed out is done a moment before it leaves the register. */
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
          store.write(keyLock, fresh, Lifetimes.BY_EXPIRY, false);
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

  /** The unfinished refreshes, by key. */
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

  /** Discards the key's refresh for a loaded value, unless it began while that load had the key. */
  void discardForLoad(KeyLock<K, S> load) {
    discardIf(new HashedKey<>(load.key, load.node.hash), refresh -> refresh.during != load);
  }

  /** Discards the refresh of an entry that is leaving. One that found it expired goes on. */
  void discardForRemoval(Node<K, S> node) {
    discardIf(node.hashedKey(), refresh -> refresh.node == node && refresh.old != null);
  }

  private void discardIf(HashedKey<K> key, Predicate<Refresh> test) {
    running.computeIfPresent(key, (same, refresh) -> test.test(refresh) ? null : refresh);
  }
}
