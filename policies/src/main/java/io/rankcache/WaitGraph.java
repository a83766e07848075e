package io.rankcache;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Which thread waits for which key, over all caches. The wait that would close a cycle is refused,
 * so the graph never holds one. Only a thread that is about to block comes here.
 */
final class WaitGraph {
  private static final ReentrantLock LOCK = new ReentrantLock();
  private static final Map<Thread, Work> AWAITED = new HashMap<>();

  /** Work on a key that other threads can wait for. */
  interface Work {
    Object key();

    /** The thread that must go on for the work to end, if that is known. */
    @Nullable Thread worker();

    boolean isDone();
  }

  private WaitGraph() {}

  /**
   * Records that this thread is about to wait.
   *
   * @return what to pass to {@link #leave}; waits nest when a pool runs tasks inside a join
   * @throws IllegalStateException if the wait would never end
   */
  static @Nullable Work enter(Work work) {
    List<Object> cycle;
    LOCK.lock();
    try {
      cycle = keysLeadingBack(work);
      if (cycle.isEmpty()) {
        return AWAITED.put(Thread.currentThread(), work);
      }
    } finally {
      LOCK.unlock();
    }
    throw new IllegalStateException(
        "recursive load: a cycle of loads or computations waits for itself through the keys "
            + cycle
            + "; do not let the value of a key depend on that key");
  }

  static void leave(@Nullable Work outer) {
    LOCK.lock();
    try {
      AWAITED.compute(Thread.currentThread(), (thread, inner) -> outer);
    } finally {
      LOCK.unlock();
    }
  }

  private static List<Object> keysLeadingBack(Work first) {
    List<Object> keys = new ArrayList<>();
    Work work = first;
    while (work != null && !work.isDone() && keys.size() <= AWAITED.size()) {
      keys.add(work.key());
      Thread worker = work.worker();
      if (Thread.currentThread().equals(worker)) {
        return keys;
      }
      work = AWAITED.get(worker);
    }
    return List.of();
  }
}
