package io.rankcache.advisor;

import java.lang.System.Logger.Level;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The one thread that keeps every advisor's meters current. It exists only while there are some,
 * and it rests nine times as long as it works, so any number of advisors cost a tenth of a core.
 */
final class Refresher {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long UNTIL_READY_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int REST_PER_WORK = 9;

  /** When each monitor is next due. It guards itself and {@link #thread}. */
  private static final Map<Monitor, Long> DUE = new HashMap<>();

  private static @Nullable Thread thread;

  private Refresher() {}

  static void add(Monitor monitor) {
    synchronized (DUE) {
      DUE.put(monitor, System.nanoTime());
      if (thread == null) {
        thread = new Thread(null, Refresher::run, "rankcache-advisor", 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(Refresher.class.getClassLoader());
        thread.start();
      }
    }
  }

  /** Removing the last monitor waits for the thread to end. */
  static void remove(Monitor monitor) {
    Thread ending;
    synchronized (DUE) {
      if (DUE.remove(monitor) == null || !DUE.isEmpty()) {
        return;
      }
      ending = thread;
      thread = null;
    }
    if (ending != null && ending != Thread.currentThread()) {
      LockSupport.unpark(ending);
      try {
        ending.join();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static void run() {
    long restUntil = System.nanoTime();
    while (isWanted()) {
      monitors().stream().filter(Monitor::isAbandoned).forEach(Monitor::close);
      long start = System.nanoTime();
      Monitor monitor = start - restUntil >= 0 ? mostOverdue(start) : null;
      if (monitor != null) {
        refresh(monitor);
        long end = System.nanoTime();
        restUntil = end + REST_PER_WORK * (end - start);
      }
      long rest = restUntil - System.nanoTime();
      if (isWanted()) {
        Thread.interrupted(); // A stray interrupt would turn the rest into a spin.
        LockSupport.parkNanos(
            monitor != null || rest > 0 ? Math.min(rest, TICK_NANOS) : TICK_NANOS);
      }
    }
  }

  private static boolean isWanted() {
    synchronized (DUE) {
      return thread == Thread.currentThread();
    }
  }

  private static List<Monitor> monitors() {
    synchronized (DUE) {
      return List.copyOf(DUE.keySet());
    }
  }

  private static @Nullable Monitor mostOverdue(long now) {
    synchronized (DUE) {
      return DUE.entrySet().stream()
          .filter(due -> now - due.getValue() >= 0)
          .min(Comparator.comparingLong(due -> due.getValue() - now))
          .map(Map.Entry::getKey)
          .orElse(null);
    }
  }

  private static void refresh(Monitor monitor) {
    long delay = monitor.settings.refreshNanos();
    try {
      if (monitor.refresh().advice() == null) {
        delay = Math.min(delay, UNTIL_READY_NANOS);
      }
    } catch (RuntimeException | Error e) {
      // One cache's broken policy must not silence the others.
      System.getLogger(CacheAdvisor.class.getName()).log(Level.WARNING, "no advice for a cache", e);
    }
    synchronized (DUE) {
      DUE.replace(monitor, System.nanoTime() + delay);
    }
  }
}
