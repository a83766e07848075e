package io.rankcache.internal.store;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.VarHandle;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Hands out the {@link KeyLock} on a key to one thread at a time, and lets writes overtake loads.
 */
final class KeyLocks<K, S> {
  private final NodeTable<K, S> table;
  private final Node.Factory<K, S> nodeFactory;
  private final Consumer<KeyLock<K, S>> release;

  /** Overtaken loads that are still running. The next load of the key waits for them. */
  private final ConcurrentHashMap<HashedKey<K>, KeyLock<K, S>> overtaken =
      new ConcurrentHashMap<>();

  private final AtomicLong overtakings = new AtomicLong();

  KeyLocks(NodeTable<K, S> table, Node.Factory<K, S> nodeFactory, Consumer<KeyLock<K, S>> release) {
    this.table = table;
    this.nodeFactory = nodeFactory;
    this.release = release;
  }

  /**
   * Locks a key, present or not, waiting for its holder.
   *
   * @param write if given, a running load is overtaken instead of awaited
   */
  KeyLock<K, S> lock(K key, int hash, KeyLock.@Nullable OvertakingWrite write) {
    while (true) {
      Node<K, S> node = table.get(key, hash);
      KeyLock<K, S> keyLock = node == null ? lockAbsent(key, hash, false) : lock(node, key, write);
      if (keyLock != null) {
        return keyLock;
      }
    }
  }

  /** As {@link #lock(Object, int, KeyLock.OvertakingWrite)}, but null once the node is removed. */
  @SuppressWarnings("ThreadPriorityCheck") // the other thread is a few instructions from done
  @Nullable KeyLock<K, S> lock(Node<K, S> node, K key, KeyLock.@Nullable OvertakingWrite write) {
    while (node.state != null) {
      KeyLock<K, S> held = lockOn(node);
      if (held == null) {
        KeyLock<K, S> keyLock = tryLock(node, key);
        if (keyLock != null) {
          return keyLock;
        }
      } else if (write == null || !held.isLoad()) {
        held.await();
      } else if (overtake(held, write)) {
        return takeOver(held, key);
      } else {
        Thread.yield(); // the load was just sealed, or another write is about to take the node
      }
    }
    table.remove(node);
    return null;
  }

  /** Locks an entry, unless it is locked or removed. */
  @SuppressWarnings("unchecked") // a state that is no key lock is an S
  @Nullable KeyLock<K, S> tryLock(Node<K, S> node, K key) {
    while (true) {
      Object state = node.state;
      if (state == null || state instanceof KeyLock) {
        return null;
      }
      KeyLock<K, S> keyLock = new KeyLock<>(node, key, (S) state, false, release);
      if (node.casState(state, keyLock)) {
        return keyLock;
      }
    }
  }

  /** Locks a key for a load, unless it has a node or an earlier load of it still runs. */
  @Nullable KeyLock<K, S> tryLockForLoad(K key) {
    KeyLock<K, S> load = lockAbsent(key, NodeTable.hash(key), true);
    if (load == null) {
      return null;
    }
    // Check in this order: only the earliest running load of a key is in the overtaken map.
    KeyLock<K, S> earlier = overtaken.get(load.node.hashedKey());
    if ((earlier == null || earlier.isDone()) && load.isLoading()) {
      return load;
    }
    unlock(load);
    return null;
  }

  /** How many loads writes have overtaken. A request notes this before it waits for any load. */
  long overtakings() {
    return overtakings.get();
  }

  /**
   * Waits for the key's lock or overtaken load, and returns the value that it loaded. Returns null
   * if the load was overtaken before the request began, since that value may be stale.
   *
   * @param overtakingsBefore {@link #overtakings} when the request began
   */
  @Nullable S awaitTurn(K key, long overtakingsBefore) {
    Node<K, S> node = table.get(key);
    KeyLock<K, S> held = node == null ? overtaken.get(HashedKey.of(key)) : lockOn(node);
    if (held == null) {
      if (node != null && node.state == null) {
        table.remove(node);
      }
      return null;
    }
    held.await();
    return held.original == null ? held.loadedValue(overtakingsBefore) : null;
  }

  /**
   * Waits until the put that overtook a load has stored its value. Otherwise the load's caller
   * could get a value and then find the key absent.
   */
  @SuppressWarnings("ThreadPriorityCheck") // the other thread is a few instructions from done
  void awaitOvertakingPut(KeyLock<K, S> load) {
    while (load.successor == null) {
      Thread.yield();
    }
    requireNonNull(load.successor).await();
  }

  /** Gives up a key lock, leaving its value in the node. */
  void unlock(KeyLock<K, S> keyLock) {
    Node<K, S> node = keyLock.node;
    if (keyLock.seal() != null) {
      keyLock.finish();
      overtaken.remove(node.hashedKey(), keyLock);
      return;
    }
    S value = keyLock.value();
    if (node.state == keyLock) {
      node.lazySetState(value);
    }
    // Our caller next checks whether another thread marked the node; see PendingWork. The fence
    // ensures that either the caller sees the mark, or the marking thread sees the key unlocked.
    VarHandle.fullFence();
    keyLock.finish();
    if (value == null) {
      table.remove(node);
    }
  }

  private @Nullable KeyLock<K, S> lockAbsent(K key, int hash, boolean load) {
    Node<K, S> node = nodeFactory.create(key, hash);
    KeyLock<K, S> keyLock = new KeyLock<>(node, key, null, load, release);
    node.lazySetState(keyLock);
    return table.add(node) ? keyLock : null;
  }

  private boolean overtake(KeyLock<K, S> load, KeyLock.OvertakingWrite write) {
    write.prepare();
    write.number = overtakings.incrementAndGet();
    return load.overtake(write);
  }

  private KeyLock<K, S> takeOver(KeyLock<K, S> load, K key) {
    Node<K, S> node = load.node;
    overtaken.merge(node.hashedKey(), load, (earlier, later) -> earlier.isDone() ? later : earlier);
    if (load.isDone()) {
      overtaken.remove(node.hashedKey(), load);
    }
    KeyLock<K, S> keyLock = new KeyLock<>(node, key, null, false, release);
    node.state = keyLock;
    load.successor = keyLock;
    return keyLock;
  }

  @SuppressWarnings("unchecked") // a node holds only locks on itself
  private @Nullable KeyLock<K, S> lockOn(Node<K, S> node) {
    return node.state instanceof KeyLock<?, ?> held ? (KeyLock<K, S>) held : null;
  }
}
