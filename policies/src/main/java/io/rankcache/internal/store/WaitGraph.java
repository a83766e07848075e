package io.rankcache.internal.store;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which thread waits for which key, over all caches. The wait that would close a cycle is refused.
 * Only a thread that is about to block comes here.
 */
public final class WaitGraph {
  private static final Map<Thread, Work> AWAITED = new HashMap<>();

  /** Work on a key that other threads can wait for. */
  public interface Work {
    Object key();

    /** The thread that is doing the work, if that is known. */
    @Nullable Thread worker();

    /** Other work that must end before this can. */
    default List<? extends Work> parts() {
      return List.of();
    }

    boolean isDone();
  }

  /** A recorded wait. Waits nest when a pool runs tasks inside a join. */
  public record Wait(@Nullable Work outer) implements AutoCloseable {
    @Override
    public void close() {
      synchronized (AWAITED) {
        AWAITED.compute(Thread.currentThread(), (thread, inner) -> outer);
      }
    }
  }

  /** Work that a search has reached, and the work whose thread is waiting for it. */
  private record Step(Work work, @Nullable Step waiter) {
    Collection<Object> keys() {
      Deque<Object> keys = new ArrayDeque<>();
      for (Step step = this; step != null; step = step.waiter) {
        keys.addFirst(step.work.key());
      }
      return keys;
    }
  }

  private WaitGraph() {}

  /**
   * Records that this thread is about to wait.
   *
   * @throws IllegalStateException if the wait would never end
   */
  public static Wait enter(Work work) {
    Collection<Object> cycle;
    synchronized (AWAITED) {
      cycle = keysLeadingBack(work);
      if (cycle.isEmpty()) {
        return new Wait(AWAITED.put(Thread.currentThread(), work));
      }
    }
    throw new IllegalStateException(
        "recursive load: a cycle of loads or computations waits for itself through the keys "
            + cycle
            + "; do not let the value of a key depend on that key");
  }

  private static Collection<Object> keysLeadingBack(Work first) {
    Set<Work> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Queue<Step> steps = new ArrayDeque<>(List.of(new Step(first, null)));
    for (Step step = steps.poll(); step != null; step = steps.poll()) {
      if (step.work.isDone() || !seen.add(step.work)) {
        continue;
      }
      Thread worker = step.work.worker();
      if (Thread.currentThread().equals(worker)) {
        return step.keys();
      }
      Work awaited = AWAITED.get(worker);
      if (awaited != null) {
        steps.add(new Step(awaited, step));
      }
      for (Work part : step.work.parts()) {
        steps.add(new Step(part, step.waiter));
      }
    }
    return List.of();
  }
}
