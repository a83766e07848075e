package io.rankcache.internal.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * One stripe of a {@link HitBuffer}. A hit takes the next ticket and writes its cell, and the
 * holder of the policy's lock reads them in order.
 *
 * <p>A ring that one thread owns is written with plain stores. An atomic update would cost little
 * in itself, but it keeps the processor from overlapping the memory accesses of successive reads.
 */
@SuppressWarnings("UnusedVariable") // the padding, and fields that are reached through handles
final class HitRing {
  static final int CELLS = 128;

  /** The owner of a ring that any thread may write. No thread has this id. */
  static final long SHARED = -1;

  private static final int BACK_OFF = 32 * CELLS;
  private static final int PADDING = 8;

  private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);
  private static final VarHandle HEAD = counter("head");
  private static final VarHandle TAIL = counter("tail");
  private static final VarHandle SHED = counter("shed");
  private static final VarHandle SHED_UNTIL = counter("shedUntil");
  private static final VarHandle COLLISIONS_SEEN = counter("collisionsSeen");

  private final long[] cells = new long[PADDING + CELLS + PADDING];

  // The JVM lays out longs in this order, which keeps other objects off the counters' cache line.
  private long before0;
  private long before1;
  private long before2;
  private long before3;
  private long before4;
  private long before5;
  final long owner;
  private long head;
  private long tail;
  private long shed;
  private long shedUntil;
  private long collisionsSeen;
  private long batches;
  private long after0;
  private long after1;
  private long after2;
  private long after3;
  private long after4;
  private long after5;
  private long after6;

  HitRing(long owner, long collisions) {
    this.owner = owner;
    this.collisionsSeen = collisions;
  }

  /** Counts one drain of a full ring. The caller holds the lock. */
  long countBatch() {
    return ++batches;
  }

  /** Counts a hit as dropped if the ring is backing off, and returns whether it is. */
  boolean sheds(boolean owned) {
    long count = shed();
    if (count >= (long) SHED_UNTIL.getOpaque(this)) {
      return false;
    }
    if (owned) {
      SHED.setOpaque(this, count + 1);
    } else {
      SHED.getAndAdd(this, 1L);
    }
    return true;
  }

  /** Takes a ticket, writes the hit if there is room, and returns whether the ring is full. */
  boolean append(long hit, boolean owned) {
    long ticket = owned ? tail : (long) TAIL.getAndAdd(this, 1L);
    long backlog = ticket - head();
    if (backlog < CELLS) {
      CELL.setOpaque(cells, cellOf(ticket), hit);
    }
    if (owned) {
      TAIL.setRelease(this, ticket + 1);
    }
    return backlog >= CELLS - 1;
  }

  long head() {
    return (long) HEAD.getAcquire(this);
  }

  long tail() {
    return (long) TAIL.getAcquire(this);
  }

  long shed() {
    return (long) SHED.getOpaque(this);
  }

  /** Returns a ticket's hit, or 0 if its writer has yet to store it. */
  long take(long ticket) {
    long hit = (long) CELL.getOpaque(cells, cellOf(ticket));
    if (owner == SHARED) { // an owner publishes a ticket only after its cell
      CELL.setOpaque(cells, cellOf(ticket), 0L);
    }
    return hit;
  }

  /** Frees the cells of all tickets before this one. */
  void advanceTo(long ticket) {
    HEAD.setRelease(this, ticket);
  }

  boolean hasSeen(long collisions) {
    return collisions == (long) COLLISIONS_SEEN.getOpaque(this);
  }

  void backOff(long collisions) {
    COLLISIONS_SEEN.setOpaque(this, collisions);
    SHED_UNTIL.setOpaque(this, shed() + BACK_OFF);
  }

  void endBackOff(long collisions) {
    if (shedUntil != 0 || !hasSeen(collisions)) {
      SHED_UNTIL.setOpaque(this, 0L);
      COLLISIONS_SEEN.setOpaque(this, collisions);
    }
  }

  private static int cellOf(long ticket) {
    return PADDING + ((int) ticket & (CELLS - 1));
  }

  private static VarHandle counter(String field) {
    return Node.handle(MethodHandles.lookup(), field, long.class);
  }
}
