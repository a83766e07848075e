package io.rankcache.internal.store;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Loads absent keys, singly or in bulk, with one load for a key at a time. */
public final class Loads<K, S> {
  private final Store<K, ?, S> store;
  private final NodeTable<K, S> table;

  public Loads(Store<K, ?, S> store) {
    this.store = store;
    this.table = store.table;
  }

  /** The keys of a bulk request, each once and in order. */
  public static <K> Set<K> distinct(Iterable<? extends K> keys) {
    Set<K> distinct = new LinkedHashSet<>();
    for (K key : keys) {
      distinct.add(requireNonNull(key));
    }
    return distinct;
  }

  /**
   * Loads a key that a read has just missed, or shares another thread's load of it.
   *
   * @param loader gets the key's new node
   * @param counted whether this is a request: a miss if it runs the loader, and otherwise a hit
   */
  public @Nullable S load(K key, Function<Node<K, S>, @Nullable S> loader, boolean counted) {
    long overtakings = store.locks.overtakings();
    while (true) {
      try (KeyLock<K, S> load = store.locks.tryLockForLoad(key)) {
        if (load != null) {
          if (counted) {
            store.statistics.request(key, false);
          }
          S loaded = loader.apply(load.node);
          if (loaded != null) {
            complete(load, loaded);
          }
          return loaded;
        }
      }
      S shared = awaitOther(key, overtakings);
      if (shared != null) {
        if (counted) {
          store.statistics.request(key, true);
        }
        return shared;
      }
    }
  }

  /** Reads keys, and loads in bulk those that are absent and that nobody else is loading. */
  public Map<K, S> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<? extends K>, ? extends Map<? extends K, ? extends S>> loader) {
    long overtakings = store.locks.overtakings();
    Map<K, @Nullable S> result = new LinkedHashMap<>();
    Set<K> missing = new LinkedHashSet<>();
    for (K key : Loads.<K>distinct(keys)) {
      S present = store.readCounting(key);
      result.put(key, present);
      if (present == null) {
        missing.add(key);
      }
    }
    // Waiting only after our own keys are done keeps overlapping bulk loads from deadlocking.
    while (!missing.isEmpty()) {
      loadUnlocked(missing, loader, result);
      for (K key : missing) {
        result.put(key, awaitOther(key, overtakings));
      }
      missing.removeIf(key -> result.get(key) != null);
    }
    result.values().removeIf(Objects::isNull);
    return Collections.unmodifiableMap(result);
  }

  /** Numbers a bulk load, so that its values can later be checked against writes made since. */
  public long beginBulkLoad() {
    return store.writeLog.beginLoad();
  }

  /** Stores an unrequested value from a bulk load, unless the key was or is being written. */
  public void offer(K key, S extra, long bulkLoad) {
    int hash = NodeTable.hash(key);
    Node<K, S> node = table.get(key);
    if (node != null && node.state instanceof KeyLock) {
      return;
    }
    try (KeyLock<K, S> keyLock = store.lock(key, hash, null)) {
      if (!store.writeLog.isWrittenSince(bulkLoad, hash)) {
        store.write(keyLock, extra, EntryTimes.BY_EXPIRY, false);
      }
    }
  }

  /**
   * Stores a bulk load's value for a key whose placeholder someone else has completed. If a write
   * or another load has since had the key, the value is announced as removed instead.
   */
  public void storeOrAnnounce(HashedKey<K> key, S placeholder, S loaded, long bulkLoad) {
    Node<K, S> node = table.get(key.key());
    S current = node == null ? null : node.value();
    // A locked key is not waited for, as its holder may be waiting for this bulk load.
    if (node == null || !(node.state instanceof KeyLock)) {
      try (KeyLock<K, S> keyLock = store.lock(key.key(), key.hash(), null)) {
        current = keyLock.original;
        if ((current == placeholder && !isRefreshing(key, placeholder))
            || (current == null && !store.writeLog.isWrittenSince(bulkLoad, key.hash()))) {
          store.write(keyLock, loaded, EntryTimes.BY_EXPIRY, false);
          return;
        }
      }
    }
    store.notifier.discarded(key.key(), loaded, current);
  }

  private boolean isRefreshing(HashedKey<K> key, S stored) {
    return store.refreshes != null && store.refreshes.isRefreshing(key, stored);
  }

  /** Loads the keys that no other thread has locked, and removes them from {@code missing}. */
  private void loadUnlocked(
      Set<K> missing,
      Function<? super Set<? extends K>, ? extends Map<? extends K, ? extends S>> loader,
      Map<K, @Nullable S> result) {
    Map<K, KeyLock<K, S>> keyLocks = new LinkedHashMap<>();
    try {
      for (K key : missing) {
        store.pendingWork.tryFinishKey(key);
        KeyLock<K, S> load = store.locks.tryLockForLoad(key);
        if (load != null) {
          keyLocks.put(key, load);
        }
      }
      if (!keyLocks.isEmpty()) {
        missing.removeIf(keyLocks::containsKey);
        runBulk(keyLocks, loader, result);
      }
    } finally {
      for (KeyLock<K, S> load : keyLocks.values()) { // a lambda could overflow a full stack
        load.close();
      }
    }
  }

  private void runBulk(
      Map<K, KeyLock<K, S>> keyLocks,
      Function<? super Set<? extends K>, ? extends Map<? extends K, ? extends S>> loader,
      Map<K, @Nullable S> result) {
    long bulkLoad = beginBulkLoad();
    long start = store.statistics.start();
    boolean success = false;
    try {
      Set<K> keys = Collections.unmodifiableSet(new LinkedHashSet<>(keyLocks.keySet()));
      Map<? extends K, ? extends S> loaded =
          requireNonNull(loader.apply(keys), "the bulk loader returned null instead of a map");
      loaded.forEach(
          (key, value) -> {
            requireNonNull(key, "the bulk loader returned a null key");
            requireNonNull(value, "the bulk loader returned a null value");
            try (KeyLock<K, S> load = keyLocks.remove(key)) {
              if (load == null) {
                offer(key, value, bulkLoad);
              } else {
                result.put(key, value);
                complete(load, value);
              }
            }
          });
      success = !loaded.isEmpty();
    } finally {
      store.statistics.loaded(start, success);
    }
  }

  @SuppressWarnings("unchecked") // an overtaking write's value is one that was put into this store
  private void complete(KeyLock<K, S> load, S loaded) {
    KeyLock.OvertakingWrite overtaker = load.seal();
    if (overtaker == null) {
      store.write(load, loaded, EntryTimes.BY_EXPIRY, false);
    } else {
      if (overtaker.value != null) {
        store.locks.awaitOvertakingPut(load);
      }
      load.discarded = loaded;
      store.locks.unlock(load); // before the listener runs, which may want to load this key
      store.notifier.discarded(load.node.key, loaded, (S) overtaker.value);
    }
  }

  /** Waits for another thread's load or write of a key, and returns the value if there is one. */
  private @Nullable S awaitOther(K key, long overtakings) {
    S present = store.readAgain(key);
    if (present != null) {
      return present;
    }
    store.pendingWork.tryFinishKey(key);
    S shared = store.locks.awaitTurn(key, overtakings);
    present = store.readAgain(key);
    // Even a value that was evicted at once, or overtaken, is returned to the waiting threads.
    return present == null ? shared : present;
  }
}
