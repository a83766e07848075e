package io.rankcache.internal.loading;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A load in an executor's queue. Another load of that executor that has to wait for it runs it
 * instead, so loaders that load other keys cannot use up a pool by waiting for its queue.
 *
 * <p>It does not use {@link CompletableFuture#supplyAsync}, since a join in the common pool may run
 * any such task on the waiting loader's stack. A task that needed that loader's key would hang.
 */
final class LoadTask implements Runnable {
  /** Deeper loads are left to other threads, which have stacks of their own. */
  private static final int DEEPEST = 64;

  /** Where {@link CompletableFuture} sends the common pool's work if that has too few threads. */
  private static final Executor COMMON = new CompletableFuture<>().defaultExecutor();

  private static final ThreadLocal<@Nullable LoadTask> RUNNING = new ThreadLocal<>();

  private final Executor executor;
  private final AtomicReference<@Nullable Runnable> load;
  private int depth;

  LoadTask(Runnable load, Executor executor) {
    this.load = new AtomicReference<>(load);
    this.executor = executor.equals(ForkJoinPool.commonPool()) ? COMMON : executor;
  }

  void submit() {
    executor.execute(this);
  }

  /** Runs the load now if it has not begun, and this thread is working for the same executor. */
  void takeOver() {
    LoadTask outer = RUNNING.get();
    if (outer != null && outer.executor.equals(executor) && outer.depth < DEEPEST) {
      run();
    }
  }

  @Override
  public void run() {
    Runnable unstarted = load.getAndSet(null);
    if (unstarted == null) {
      return;
    }
    LoadTask outer = RUNNING.get();
    depth = outer == null ? 1 : outer.depth + 1;
    RUNNING.set(this);
    try {
      unstarted.run();
    } finally {
      RUNNING.set(outer);
    }
  }
}
