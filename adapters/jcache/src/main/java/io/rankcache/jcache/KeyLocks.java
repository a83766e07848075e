package io.rankcache.jcache;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A reentrant lock for each key in use. Loaders, writers and entry processors may be slow, so keys
 * do not share locks as they would in a striped table.
 */
final class KeyLocks {
  private static final class KeyLock {
    final ReentrantLock lock = new ReentrantLock();

    /** Threads that hold or await the lock. Changed only inside the map's compute. */
    int users;
  }

  private static final Object TIE_BREAKER = new Object();

  private final ConcurrentMap<Object, KeyLock> inUse = new ConcurrentHashMap<>();

  <R extends @Nullable Object> R with(Object key, Supplier<R> action) {
    lock(key);
    try {
      return action.get();
    } finally {
      unlock(key);
    }
  }

  void run(Object key, Runnable action) {
    lock(key);
    try {
      action.run();
    } finally {
      unlock(key);
    }
  }

  /**
   * Runs an action with all the keys locked. Locks are taken in hash order, so batches cannot
   * deadlock. Equal hashes have no order, so a batch with a tie first takes TIE_BREAKER.
   */
  void withAll(Collection<?> keys, Runnable action) {
    List<Object> ordered = new ArrayList<>(keys);
    ordered.sort(Comparator.comparingInt(Object::hashCode));
    boolean tied = ordered.stream().mapToInt(Object::hashCode).distinct().count() < ordered.size();
    if (tied) {
      run(TIE_BREAKER, () -> ordered.forEach(this::lock));
    } else {
      ordered.forEach(this::lock);
    }
    try {
      action.run();
    } finally {
      ordered.forEach(this::unlock);
    }
  }

  private void lock(Object key) {
    inUse
        .compute(
            key,
            (k, present) -> {
              KeyLock keyLock = present == null ? new KeyLock() : present;
              keyLock.users++;
              return keyLock;
            })
        .lock
        .lock();
  }

  private void unlock(Object key) {
    inUse.computeIfPresent(
        key,
        (k, keyLock) -> {
          keyLock.lock.unlock();
          return --keyLock.users == 0 ? null : keyLock;
        });
  }
}
