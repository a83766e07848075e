package io.rankcache.jcache;

import javax.cache.expiry.Duration;

/** A value as the underlying cache holds it: the result of {@link Copier#pack}, and a deadline. */
final class StoredValue {
  /** Longer than any process runs, yet short enough that differences of times cannot overflow. */
  private static final long FOREVER = Long.MAX_VALUE >> 2;

  final Object packed;
  private volatile long deadline;

  StoredValue(Object packed) {
    this.packed = packed;
  }

  void expireAfter(Duration duration) {
    long nanos =
        duration.isEternal()
            ? FOREVER
            : duration.getTimeUnit().toNanos(duration.getDurationAmount());
    deadline = System.nanoTime() + Math.min(nanos, FOREVER);
  }

  void expireWith(StoredValue replaced) {
    deadline = replaced.deadline;
  }

  long nanosLeft(long now) {
    return Math.max(0, deadline - now);
  }
}
