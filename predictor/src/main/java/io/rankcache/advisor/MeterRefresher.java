package io.rankcache.advisor;

import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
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
final class MeterRefresher {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long UNTIL_READY_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int TIME_PER_WORK = 10;

  /** Idle time that can be saved up, so that several caches get their first advice at once. */
  private static final long CREDIT_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** When each monitor is next due. It guards itself and {@link #thread}. */
  private static final Map<Monitor, Long> DUE = new HashMap<>();

  private static @Nullable Thread thread;

  private MeterRefresher() {}

  static void add(Monitor monitor) {
    synchronized (DUE) {
      DUE.put(monitor, System.nanoTime());
      if (thread == null) {
        thread = new Thread(null, MeterRefresher::run, "rankcache-advisor", 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(MeterRefresher.class.getClassLoader());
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
    long restUntil = System.nanoTime() - CREDIT_NANOS;
    while (isWanted()) {
      monitors().stream().filter(Monitor::isAbandoned).forEach(Monitor::close);
      long now = System.nanoTime();
      Monitor monitor = now - restUntil >= 0 ? mostOverdue(now) : null;
      if (monitor != null) {
        long before = workNanos();
        refresh(monitor);
        restUntil = now - Math.min(CREDIT_NANOS, now - restUntil);
        restUntil += TIME_PER_WORK * (workNanos() - before);
      } else if (isWanted()) {
        Thread.interrupted(); // A stray interrupt would turn the rest into a spin.
        LockSupport.parkNanos(TICK_NANOS);
      }
    }
  }

  /** CPU time if the JVM measures it, so that waiting for a busy machine is not counted as work. */
  private static long workNanos() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long used = threads.isCurrentThreadCpuTimeSupported() ? threads.getCurrentThreadCpuTime() : -1;
    return used < 0 ? System.nanoTime() : used;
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
