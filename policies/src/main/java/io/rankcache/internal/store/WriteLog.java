package io.rankcache.internal.store;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Tells whether a key may have been written since a bulk load began. A bulk loader can return keys
 * that nobody asked for, and no key lock guards those against being stored stale.
 *
 * <p>Writes are marked by hash in a fixed array, allocated at the first bulk load. A collision can
 * give a false yes, and then an unrequested key is merely not stored.
 */
final class WriteLog {
  private static final int MARKS = 2048;

  private final AtomicReference<AtomicLongArray> marks = new AtomicReference<>();
  private final AtomicLong loadsBegun = new AtomicLong();
  private final AtomicLong lastClearing = new AtomicLong();

  /** Returns the number by which a bulk load asks {@link #isWrittenSince}. */
  long beginLoad() {
    if (marks.get() == null) {
      marks.compareAndSet(null, new AtomicLongArray(MARKS));
    }
    return loadsBegun.incrementAndGet();
  }

  void written(int hash) {
    AtomicLongArray current = marks.get();
    if (current != null) {
      int index = hash & (MARKS - 1);
      long latest = loadsBegun.get();
      if (current.get(index) < latest) {
        current.accumulateAndGet(index, latest, Math::max);
      }
    }
  }

  void cleared() {
    lastClearing.accumulateAndGet(loadsBegun.get(), Math::max);
  }

  boolean isWrittenSince(long load, int hash) {
    AtomicLongArray current = marks.get();
    return lastClearing.get() >= load
        || (current != null && current.get(hash & (MARKS - 1)) >= load);
  }
}
