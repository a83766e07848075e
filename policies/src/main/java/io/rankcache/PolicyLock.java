package io.rankcache;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The lock of a {@link Ledger}, tuned for a hold of some hundred nanoseconds.
 *
 * <p>A thread that meets the holder spins, as parking would cost far more than the wait. But when
 * threads keep meeting, every turn drags the ranking from one core's cache to another's, and
 * together they get less done than one alone. Then the loser steps aside for a moment, so that
 * turns come in long runs.
 */
final class PolicyLock {
  private static final int SPINS = 256;
  private static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(100);

  // A collision adds to the pressure, and a free turn takes one off.
  private static final int COLLISION = 8;
  private static final int SATURATED = 4 * COLLISION;

  private final ReentrantLock lock = new ReentrantLock();

  /** Written under the lock. A stale read only changes how long a thread waits. */
  private int pressure;

  void lock() {
    if (lock.tryLock()) {
      pressure = Math.max(0, pressure - 1);
      return;
    }
    if (pressure >= SATURATED) {
      LockSupport.parkNanos(this, PAUSE_NANOS);
    }
    if (!spin()) {
      lock.lock();
    }
    pressure = Math.min(SATURATED + COLLISION, pressure + COLLISION);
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
