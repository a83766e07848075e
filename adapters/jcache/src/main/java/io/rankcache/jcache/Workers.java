package io.rankcache.jcache;

import java.lang.System.Logger.Level;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** A pool of daemon threads that exit when idle. A pool of one thread runs its tasks in order. */
final class Workers {
  private static final long IDLE_SECONDS = 5;
  private static final long CLOSE_SECONDS = 10;

  private static final class Worker extends Thread {
    Worker(Runnable task, String name) {
      super(task, name);
      setDaemon(true);
    }
  }

  private final ThreadPoolExecutor pool;

  Workers(String job, int threads) {
    pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            task -> new Worker(task, "rankcache-jcache-" + job));
    pool.allowCoreThreadTimeOut(true);
  }

  /** Queues a task, or returns false if these workers are closed. */
  boolean offer(Runnable task) {
    try {
      pool.execute(task);
      return true;
    } catch (RejectedExecutionException e) {
      return false;
    }
  }

  /** Rejects new tasks, and waits up to {@code CLOSE_SECONDS} for the queued ones to finish. */
  void close() {
    pool.shutdown();
    if (Thread.currentThread() instanceof Worker) {
      return; // A listener that closes its cache would wait for itself.
    }
    try {
      if (!pool.awaitTermination(CLOSE_SECONDS, TimeUnit.SECONDS)) {
        Support.LOG.log(Level.WARNING, "Closing a cache whose listener or loader is still busy");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
