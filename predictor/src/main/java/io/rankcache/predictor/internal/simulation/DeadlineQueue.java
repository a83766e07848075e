package io.rankcache.predictor.internal.simulation;

import java.util.Arrays;

/**
 * A FIFO queue of deadlines, for a fixed lifetime, under which they are set in ascending order. A
 * replaced deadline stays in the queue and is skipped. Full arrays are compacted, so memory grows
 * with the slots and not the requests.
 */
final class DeadlineQueue implements Deadlines {
  private int[] slots = new int[256];
  private long[] deadlines = new long[slots.length];

  /** By slot, where its current deadline is in the queue. */
  private int[] placeOf = new int[0];

  private int head;
  private int tail;

  @Override
  public void set(int slot, long deadline) {
    if (slot >= placeOf.length) {
      placeOf = Arrays.copyOf(placeOf, Growth.lengthFor(slot));
    }
    if (tail == slots.length) {
      compact();
    }
    placeOf[slot] = tail;
    slots[tail] = slot;
    deadlines[tail++] = deadline;
  }

  @Override
  public long earliest() {
    while (head < tail && placeOf[slots[head]] != head) {
      head++;
    }
    return head < tail ? deadlines[head] : RequestBatch.FOREVER;
  }

  @Override
  public int poll() {
    return slots[head++];
  }

  private void compact() {
    int kept = 0;
    for (int place = head; place < tail; place++) {
      int slot = slots[place];
      if (placeOf[slot] == place) {
        placeOf[slot] = kept;
        slots[kept] = slot;
        deadlines[kept++] = deadlines[place];
      }
    }
    head = 0;
    tail = kept;
    if (kept > slots.length / 2) {
      slots = Arrays.copyOf(slots, 2 * slots.length);
      deadlines = Arrays.copyOf(deadlines, slots.length);
    }
  }
}
