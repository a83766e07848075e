package io.rankcache.internal.store;

import static com.github.benmanes.caffeine.cache.RemovalCause.EXPIRED;
import static com.github.benmanes.caffeine.cache.RemovalCause.EXPLICIT;
import static com.github.benmanes.caffeine.cache.RemovalCause.SIZE;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.RemovalCause;
import io.rankcache.internal.store.Evictor.Victim;
import io.rankcache.internal.store.Sweeper.Effort;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The changes that the cache makes of its own accord: it removes entries that expired, were evicted
 * or failed to load, notifies the removal listener, and <em>admits</em> completed futures, which
 * means weighing their values and starting their lifetimes.
 *
 * <p>This work never waits for a key lock. A thread that evicts an entry or completes its future
 * marks the node and tries to lock it. If the key is busy, the lock's holder sees the mark as it
 * unlocks, and finishes the work.
 */
public final class PendingWork<K, S> {
  private final Store<K, ?, S> store;

  /** The entries whose slot is {@link Node#PENDING}. */
  final Set<Node<K, S>> unfinished = ConcurrentHashMap.newKeySet();

  private final Set<Thread> admitting = ConcurrentHashMap.newKeySet();

  PendingWork(Store<K, ?, S> store) {
    this.store = store;
  }

  /** Weighs a completed future and starts its lifetime. Returns what that threw, or null. */
  public @Nullable Throwable admitCompleted(Node<K, S> node, K key) {
    try (KeyLock<K, S> keyLock =
        node.slot == Node.PENDING ? store.locks.tryLock(node, key) : null) {
      return keyLock != null && hasCompleted(keyLock) ? admit(keyLock) : null;
    }
  }

  /**
   * A key's node, after admitting its future if that has completed. The stages that depend on a
   * future can run before the cache's own callback, and must find an entry with a weight and a
   * lifetime. This call serves a user, so it waits if another thread is admitting the future.
   */
  public @Nullable Node<K, S> admitted(K key) {
    Node<K, S> node = store.table.get(key);
    if (node != null) {
      awaitAdmission(node, true);
    }
    return node;
  }

  /**
   * As {@link #admitted}, for every key that no user's call holds. An admission can evict, and a
   * listener may then call this again. That call does nothing, or the stack would grow with each
   * key.
   */
  public void admitAllCompleted() {
    if (unfinished.isEmpty() || !admitting.add(Thread.currentThread())) {
      return;
    }
    try {
      for (Node<K, S> node : unfinished) {
        awaitAdmission(node, false);
      }
    } finally {
      admitting.remove(Thread.currentThread());
    }
  }

  /** Keeps {@link #unfinished} in step with a node's slot, which may change again meanwhile. */
  void track(Node<K, S> node) {
    if (!store.evictor.isBounded() && store.sweeper == null) {
      return; // such a cache has no listings
    }
    boolean pending;
    do {
      pending = isPending(node);
      if (pending) {
        unfinished.add(node);
      } else {
        unfinished.remove(node);
      }
    } while (pending != isPending(node));
  }

  private boolean isPending(Node<K, S> node) {
    return node.slot == Node.PENDING && node.value() != null;
  }

  /** Returns once the future is admitted, and so never waits for a call that locks it later. */
  private void awaitAdmission(Node<K, S> node, boolean waitsIfLent) {
    try {
      // The state is read before the slot, so a lock seen here was taken before the admission.
      for (Object state = node.state;
          node.slot == Node.PENDING && isDone(node);
          state = node.state) {
        if (!(state instanceof KeyLock<?, ?> held)) {
          tryFinish(node);
        } else if (held.lent && !waitsIfLent) {
          return;
        } else {
          held.await();
        }
      }
    } catch (IllegalStateException cycle) {
      // The key's holder is waiting for this thread, or is this thread, as in a weigher.
    }
  }

  /** Runs {@link #finish} if the key is free. Otherwise its lock's holder will. */
  public void tryFinish(@Nullable Node<K, S> node) {
    try (KeyLock<K, S> keyLock = node == null ? null : store.locks.tryLock(node, node.key)) {
      if (keyLock != null) {
        finish(keyLock);
      }
    }
  }

  public void tryFinishKey(K key) {
    tryFinish(store.table.get(key));
  }

  /** Returns true if a locked entry needs no work. Otherwise does the work and closes the lock. */
  boolean keepsLock(KeyLock<K, S> keyLock) {
    boolean keeps = false;
    try {
      if (keyLock.node.slot == Node.PENDING && !isDone(keyLock.node)) {
        keyLock.lent = true; // set first, so that no listing waits once the lock is kept
      }
      keeps = !finish(keyLock);
      return keeps;
    } finally {
      if (!keeps) {
        keyLock.close();
      }
    }
  }

  /** Removes an entry that was due, unless its key is locked or its life has been extended. */
  void expire(Node<K, S> node, long now) {
    try (KeyLock<K, S> keyLock = store.locks.tryLock(node, node.key)) {
      if (keyLock != null && requireNonNull(store.lifetimes).hasExpired(node, now)) {
        store.remove(keyLock, EXPIRED);
      }
    }
  }

  /** Unlocks a key, and then calls the listeners and removes the entries that it evicted. */
  void release(KeyLock<K, S> keyLock) {
    store.locks.unlock(keyLock);
    Node<K, S> node = keyLock.node;
    S stored = keyLock.value();
    if (keyLock.original != null && keyLock.cause != null) {
      if (stored == null) {
        announce(node, keyLock.original, keyLock.cause);
      } else {
        store.notifier.replaced(keyLock.key, keyLock.original, stored);
      }
    }
    removeVictims(keyLock.victims);
    if (stored != null) {
      int slot = node.slot;
      if (slot == Node.EVICTED || (slot == Node.PENDING && isDone(node))) {
        tryFinish(node);
      }
      if (store.sweeper != null && (keyLock.original == null || keyLock.cause != null)) {
        store.sweeper.sweep(Effort.AFTER_WRITE, keyLock.writeTime);
      }
    }
  }

  /**
   * Removes the entry if it has expired, was evicted or failed to load, and gives a completed
   * future its weight and lifetime. Returns whether it did either.
   */
  private boolean finish(KeyLock<K, S> keyLock) {
    if (keyLock.original == null) {
      return false;
    } else if (store.holder.hasFailed(keyLock.original)) {
      store.remove(keyLock, EXPLICIT);
    } else if (hasCompleted(keyLock)) {
      admit(keyLock);
    } else if (hasExpired(keyLock.node)) {
      store.remove(keyLock, EXPIRED);
    } else if (keyLock.node.slot == Node.EVICTED) {
      store.remove(keyLock, SIZE);
    } else {
      return false;
    }
    return true;
  }

  private @Nullable Throwable admit(KeyLock<K, S> keyLock) {
    try {
      store.write(keyLock, requireNonNull(keyLock.original), EntryTimes.BY_EXPIRY, false);
      return null;
    } catch (Throwable failure) {
      store.remove(keyLock, EXPLICIT);
      CallbackFailures.log("storing an asynchronously loaded value", failure);
      return failure;
    }
  }

  void removeVictims(List<Victim<K, S>> victims) {
    for (int i = 0; i < victims.size(); i++) {
      Node<K, S> node = victims.get(i).node();
      S stored = victims.get(i).value();
      if (stored == null) {
        tryFinish(node);
      } else {
        store.discardRefreshOf(node);
        store.table.remove(node);
        announce(node, stored, victims.get(i).cause());
      }
    }
  }

  private void announce(Node<K, S> node, S stored, RemovalCause cause) {
    if (cause.wasEvicted()) {
      store.statistics.evicted(node.weight(), cause);
    }
    store.notifier.removed(node.key, stored, cause);
  }

  private boolean hasExpired(Node<K, S> node) {
    return store.sweeper != null && requireNonNull(store.lifetimes).hasExpired(node, store.now());
  }

  private boolean hasCompleted(KeyLock<K, S> keyLock) {
    return keyLock.node.slot == Node.PENDING && store.holder.unpack(keyLock.original) != null;
  }

  private boolean isDone(Node<K, S> node) {
    S stored = node.value();
    return stored != null && store.holder.isDone(stored);
  }
}
