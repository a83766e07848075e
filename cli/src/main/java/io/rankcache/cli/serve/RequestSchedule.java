package io.rankcache.cli.serve;

import java.util.concurrent.locks.LockSupport;

/** Spaces requests evenly on a fixed schedule, so that oversleeping does not lower the rate. */
public final class RequestSchedule {
  private final long start = System.nanoTime();
  private final double nanosEach;
  private final long nanosInAll;

  private long turns;

  public RequestSchedule(double perSecond, double seconds) {
    nanosEach = 1e9 / perSecond;
    nanosInAll = (long) (seconds * 1e9);
  }

  /** Waits until the next request is due, and returns false if the time is over first. */
  public boolean awaitTurn() {
    long due = Math.min(nanosInAll, (long) ((double) turns++ * nanosEach));
    while (!isOver()) {
      long early = due - elapsed();
      if (early <= 0) {
        return true;
      }
      // Sleeps at least 5 ms, since waking for each request would cost more than serving it.
      LockSupport.parkNanos(Math.max(early, 5_000_000));
    }
    return false;
  }

  public boolean isOver() {
    return nanosLeft() <= 0 || Thread.currentThread().isInterrupted();
  }

  public long nanosLeft() {
    return nanosInAll - elapsed();
  }

  private long elapsed() {
    return System.nanoTime() - start;
  }
}
