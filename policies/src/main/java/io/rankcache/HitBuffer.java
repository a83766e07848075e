package io.rankcache;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Carries hits from readers to the ranking in batches. Recording never waits or allocates.
 *
 * <p>A thread's id picks a ring. A hit takes the next ticket of that ring and writes its cell. The
 * hit that fills the ring drains it if the lock is free, so a lone thread loses nothing. If it is
 * not, every ring sheds some thousands of hits before its next try, since a ranking that passes
 * between cores is slower than the reads that it serves. The next insertion ends the shedding, so
 * hits are lost only in long runs without a miss, when order matters least. Every hit ends either
 * in the ranking or in the count of dropped hits.
 *
 * <p>A cell holds a slot, and the number of slots that had been vacated when it was read. That
 * tells the drain whether the slot has changed hands since, at no cost in bytes for each entry, and
 * a buffer of numbers keeps no key or value alive.
 */
final class HitBuffer {
  private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);

  private static final int RINGS =
      Math.min(64, Integer.highestOneBit(8 * Runtime.getRuntime().availableProcessors() - 1));
  private static final int CELLS = 128;
  private static final int BACK_OFF = 32 * CELLS;
  private static final int REMEMBERED_VACANCIES = 32;

  // A ring is one array, with its counters and its cells a cache line away from other objects.
  private static final int PADDING = 8;
  private static final int TAIL = PADDING;
  private static final int HEAD = TAIL + 1;
  private static final int FOUNDER = HEAD + 1;
  private static final int SHED_BY_FOUNDER = FOUNDER + 1;
  private static final int SHED_BY_OTHERS = SHED_BY_FOUNDER + 1;
  private static final int SHED_UNTIL = SHED_BY_OTHERS + 1;
  private static final int COLLISIONS_SEEN = SHED_UNTIL + 1;
  private static final int FIRST_CELL = COLLISIONS_SEEN + 1;

  private final AtomicReferenceArray<long[]> rings = new AtomicReferenceArray<>(RINGS);
  private final AtomicInteger vacancies = new AtomicInteger();
  private final AtomicInteger collisions = new AtomicInteger();
  private final int[] vacated = new int[REMEMBERED_VACANCIES];
  private final Ranking ranking;
  private final PolicyLock lock;

  /** Tickets that found no cell, or whose slot had changed hands. */
  private volatile long overrun;

  HitBuffer(Ranking ranking, PolicyLock lock) {
    this.ranking = ranking;
    this.lock = lock;
  }

  void record(Node<?, ?> node) {
    long seen = vacancies.get();
    int slot = node.slot;
    if (slot < 0) {
      return;
    }
    long thread = Thread.currentThread().getId();
    long[] ring = ringOf(thread);
    if (shed(ring) >= (long) CELL.getOpaque(ring, SHED_UNTIL)) {
      append(ring, (seen << 32) | (slot + 1));
    } else if (ring[FOUNDER] == thread) { // its count has one writer, and needs no atomic update
      CELL.setOpaque(ring, SHED_BY_FOUNDER, ring[SHED_BY_FOUNDER] + 1);
    } else {
      CELL.getAndAdd(ring, SHED_BY_OTHERS, 1L);
    }
  }

  long dropped() {
    long total = overrun;
    for (int i = 0; i < RINGS; i++) {
      long[] ring = rings.get(i);
      total += ring == null ? 0 : shed(ring);
    }
    return total;
  }

  /** Applies every thread's hits. The caller holds the lock. */
  void drain() {
    for (int i = 0; i < RINGS; i++) {
      long[] ring = rings.get(i);
      if (ring != null) {
        drain(ring);
        endBackOff(ring);
      }
    }
  }

  /** Voids hits on their way to a slot that no node names any more. The caller holds the lock. */
  void vacate(int slot) {
    int count = vacancies.getPlain();
    vacated[count & (REMEMBERED_VACANCIES - 1)] = slot;
    vacancies.setRelease(count + 1);
  }

  private void append(long[] ring, long hit) {
    long ticket = (long) CELL.getAndAdd(ring, TAIL, 1L);
    long backlog = ticket - (long) CELL.getAcquire(ring, HEAD);
    if (backlog < CELLS) {
      CELL.setOpaque(ring, cellOf(ticket), hit);
    }
    if (backlog >= CELLS - 1) {
      tryDrain(ring);
    }
  }

  private long[] ringOf(long thread) {
    int index = (int) thread & (RINGS - 1);
    long[] ring = rings.get(index);
    if (ring == null) {
      long[] created = new long[FIRST_CELL + CELLS + PADDING];
      created[FOUNDER] = thread;
      created[COLLISIONS_SEEN] = collisions.get();
      rings.compareAndSet(index, null, created);
      ring = rings.get(index);
    }
    return ring;
  }

  private void tryDrain(long[] ring) {
    int known = collisions.get();
    if (known == (long) CELL.getOpaque(ring, COLLISIONS_SEEN)) {
      if (lock.tryLock()) {
        try {
          drain(ring);
        } finally {
          lock.unlock();
        }
        return;
      }
      known = collisions.incrementAndGet();
    }
    CELL.setOpaque(ring, COLLISIONS_SEEN, (long) known);
    CELL.setOpaque(ring, SHED_UNTIL, shed(ring) + BACK_OFF);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // written under the lock only
  private void drain(long[] ring) {
    long head = ring[HEAD];
    long tail = (long) CELL.getAcquire(ring, TAIL);
    if (head == tail) {
      return;
    }
    int now = vacancies.getPlain();
    long end = Math.min(tail, head + CELLS);
    long lost = tail - head;
    try {
      for (long ticket = head; ticket < end; ticket++) {
        long cell = (long) CELL.getOpaque(ring, cellOf(ticket));
        CELL.setOpaque(ring, cellOf(ticket), 0L);
        int slot = (int) cell - 1;
        if (slot >= 0 && keptItsEntry(slot, (int) (cell >> 32), now)) {
          ranking.hit(slot);
          lost--;
        }
      }
    } finally {
      CELL.setRelease(ring, HEAD, tail);
      if (lost > 0) {
        overrun += lost;
      }
    }
  }

  private void endBackOff(long[] ring) {
    long known = collisions.get();
    if (ring[SHED_UNTIL] != 0 || ring[COLLISIONS_SEEN] != known) {
      CELL.setOpaque(ring, SHED_UNTIL, 0L);
      CELL.setOpaque(ring, COLLISIONS_SEEN, known);
    }
  }

  private boolean keptItsEntry(int slot, int seen, int now) {
    if (Integer.compareUnsigned(now - seen, REMEMBERED_VACANCIES) > 0) {
      return false;
    }
    for (int count = seen; count != now; count++) {
      if (vacated[count & (REMEMBERED_VACANCIES - 1)] == slot) {
        return false;
      }
    }
    return true;
  }

  private static long shed(long[] ring) {
    return (long) CELL.getOpaque(ring, SHED_BY_FOUNDER)
        + (long) CELL.getOpaque(ring, SHED_BY_OTHERS);
  }

  private static int cellOf(long ticket) {
    return FIRST_CELL + ((int) ticket & (CELLS - 1));
  }
}
