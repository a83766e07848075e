package io.rankcache.internal.store;

import io.rankcache.internal.policy.SlotList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.IntPredicate;

/**
 * Slots by time, in a heap that yields both its earliest and its latest (Atkinson, Sack, Santoro
 * and Strothotte, 1986). An element at an even depth is the earliest of its subtree, and one at an
 * odd depth the latest. Times are compared by their difference, as a ticker may wrap around.
 */
final class MinMaxHeap {
  /** After skipping this many unwanted slots, {@link #select} scans the whole array instead. */
  private static final int MOST_SKIPPED = 1024;

  private long[] times = new long[0];
  private int[] slots = new int[0];
  private int[] indexOfSlot = new int[0];
  private int size;

  boolean isEmpty() {
    return size == 0;
  }

  int earliest() {
    return slots[0];
  }

  void add(int slot, long time) {
    if (size == slots.length) {
      slots = Arrays.copyOf(slots, SlotList.grownLength(size));
      times = Arrays.copyOf(times, slots.length);
    }
    if (slot >= indexOfSlot.length) {
      indexOfSlot = Arrays.copyOf(indexOfSlot, SlotList.grownLength(slot));
    }
    set(size, slot, time);
    siftUp(size++);
  }

  void remove(int slot) {
    int index = indexOfSlot[slot];
    if (index < --size) {
      set(index, slots[size], times[size]);
      siftUp(index);
      siftDown(index);
    }
  }

  /** Shows the slots to a visitor in order, until it returns false. The rest cost nothing. */
  void visit(boolean earliestFirst, IntPredicate visitor) {
    Queue<Integer> candidates = new PriorityQueue<>((a, b) -> compare(a, b, earliestFirst));
    addRange(candidates, 0, earliestFirst ? 0 : 2);
    while (!candidates.isEmpty()) {
      int index = candidates.remove();
      if (!visitor.test(slots[index])) {
        return;
      }
      if (holdsEarliest(index) == earliestFirst) {
        addRange(candidates, 2L * index + 1, 2L * index + 2);
        addRange(candidates, 4L * index + 3, 4L * index + 6);
      }
    }
  }

  /** The earliest or latest {@code limit} of the slots that are wanted, in no particular order. */
  List<Integer> select(boolean earliestFirst, int limit, IntPredicate wanted) {
    List<Integer> found = new ArrayList<>();
    int[] skipped = {0};
    visit(
        earliestFirst,
        slot ->
            found.size() < limit
                && (wanted.test(slot) ? found.add(slot) : ++skipped[0] < MOST_SKIPPED));
    return skipped[0] < MOST_SKIPPED ? found : scan(earliestFirst, limit, wanted);
  }

  private List<Integer> scan(boolean earliestFirst, int limit, IntPredicate wanted) {
    Queue<Integer> lastFirst = new PriorityQueue<>((a, b) -> compare(b, a, earliestFirst));
    for (int index = 0; index < size; index++) {
      boolean full = lastFirst.size() == limit;
      if ((!full || compare(index, lastFirst.element(), earliestFirst) < 0)
          && wanted.test(slots[index])) {
        if (full) {
          lastFirst.remove();
        }
        lastFirst.add(index);
      }
    }
    return lastFirst.stream().map(index -> slots[index]).toList();
  }

  private void addRange(Queue<Integer> candidates, long first, long last) {
    for (long index = first; index <= last && index < size; index++) {
      candidates.add((int) index);
    }
  }

  private void siftUp(int start) {
    int index = start;
    if (index > 0 && compare(parent(index), index, holdsEarliest(index)) < 0) {
      swap(index, parent(index));
      index = parent(index);
    }
    boolean earliest = holdsEarliest(index);
    while (index > 2 && compare(index, parent(parent(index)), earliest) < 0) {
      swap(index, parent(parent(index)));
      index = parent(parent(index));
    }
  }

  private void siftDown(int start) {
    boolean earliest = holdsEarliest(start);
    for (int index = start; ; ) {
      int child = first(index, 2L * index + 1, 2L * index + 2, earliest);
      int first = first(child, 4L * index + 3, 4L * index + 6, earliest);
      if (first == index) {
        return;
      }
      swap(index, first);
      if (first == child) {
        return;
      }
      if (compare(parent(first), first, earliest) < 0) {
        swap(first, parent(first));
      }
      index = first;
    }
  }

  /** The earliest or latest of one element and a range of others. */
  private int first(int start, long from, long to, boolean earliest) {
    int first = start;
    for (long index = from; index <= to && index < size; index++) {
      first = compare((int) index, first, earliest) < 0 ? (int) index : first;
    }
    return first;
  }

  private int compare(int index, int other, boolean earliestFirst) {
    int sign = Long.signum(times[index] - times[other]);
    return earliestFirst ? sign : -sign;
  }

  private void swap(int index, int other) {
    int slot = slots[index];
    long time = times[index];
    set(index, slots[other], times[other]);
    set(other, slot, time);
  }

  private void set(int index, int slot, long time) {
    slots[index] = slot;
    times[index] = time;
    indexOfSlot[slot] = index;
  }

  private static int parent(int index) {
    return (index - 1) / 2;
  }

  private static boolean holdsEarliest(int index) {
    return (Integer.numberOfLeadingZeros(index + 1) & 1) == 1;
  }
}
