package io.rankcache.internal.store;

import java.util.concurrent.locks.ReentrantLock;

/**
 * The lock of an {@link Evictor}, which is held for some hundred nanoseconds. A thread that finds
 * it taken spins before it parks, as parking costs far more than such a wait.
 *
 * <p>When threads keep meeting here, the ranking's memory keeps moving between CPU caches. The lock
 * measures that contention, so that the threads can switch to {@link Leases}.
 */
final class PolicyLock {
  private static final int SPINS = 1024;

  // A collision adds 3 to the pressure and a free turn takes 1 off, so it builds only while more
  // than a quarter of all turns collide.
  private static final int COLLISION = 3;
  private static final int SATURATED = 8 * COLLISION;

  private final ReentrantLock lock = new ReentrantLock();

  private int pressure;

  void lock() {
    if (lock.tryLock()) {
      pressure = Math.max(0, pressure - 1);
      return;
    }
    if (!spin()) {
      lock.lock();
    }
    pressure = Math.min(SATURATED, pressure + COLLISION);
  }

  /** Whether the lock is heavily contended; if so, resets the count. The caller holds the lock. */
  boolean relievePressure() {
    if (pressure < SATURATED) {
      return false;
    }
    pressure = 0;
    return true;
  }

  boolean tryLock() {
    return lock.tryLock();
  }

  void unlock() {
    lock.unlock();
  }

  private boolean spin() {
    for (int spin = 0; spin < SPINS; spin++) {
      if (!lock.isLocked() && lock.tryLock()) {
        return true;
      }
      Thread.onSpinWait();
    }
    return false;
  }
}
