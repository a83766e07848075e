package io.rankcache.internal.store;

import static io.rankcache.internal.policy.SlotList.END;

import io.rankcache.internal.policy.SlotList;
import io.rankcache.internal.store.EntryTimes.Basis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;

/**
 * The entries of one {@link SlotTable} in the order of one of their times: the last write, the last
 * access or the deadline. Guarded by the evictor's lock.
 *
 * <p>Most times are the latest so far, and are appended to a list in constant time. The others go
 * to a heap.
 *
 * <p>A read or write that extends a life arrives through the {@link HitBuffer}. If that drops it,
 * the entry stays queued at its earlier time, and is moved when that time comes.
 */
final class ExpiryQueue<K, S> {
  /** How far from the list's end an entry may be inserted, as threads arrive out of order. */
  private static final int LOOK_BACK = 4;

  private static final byte ABSENT = 0;
  private static final byte IN_LIST = 1;
  private static final byte IN_HEAP = 2;
  private static final byte MOVING = 3;

  record Queued<K, S>(Node<K, S> node, long time) {}

  final Basis basis;

  private final EntryTimes<K, ?> lifetimes;
  private final IntFunction<Node<K, S>> nodes;
  private SlotList list = new SlotList();
  private MinMaxHeap heap = new MinMaxHeap();
  private long[] times = new long[0];
  private byte[] places = new byte[0];

  /** The slots that the present batch of hits has touched, with repeats. */
  private final int[] touched = new int[HitRing.CELLS];

  private int touchedCount;

  ExpiryQueue(Basis basis, EntryTimes<K, ?> lifetimes, IntFunction<Node<K, S>> nodes) {
    this.basis = basis;
    this.lifetimes = lifetimes;
    this.nodes = nodes;
  }

  boolean isEmpty() {
    return list.first() == END && heap.isEmpty();
  }

  /** When the first entry is due. The queue must not be empty. */
  long firstDeadline() {
    int first = list.first();
    if (first == END || (!heap.isEmpty() && times[heap.earliest()] - times[first] < 0)) {
      first = heap.earliest();
    }
    return lifetimes.deadline(basis, times[first]);
  }

  /** Queues an entry at its present time, after those with the same time. */
  void schedule(int slot) {
    if (slot >= times.length) {
      times = Arrays.copyOf(times, SlotList.grownLength(slot));
      places = Arrays.copyOf(places, times.length);
    }
    remove(slot);
    long time = basis.timeOf(nodes.apply(slot));
    times[slot] = time;
    int previous = list.last();
    int passed = 0;
    for (; previous != END && times[previous] - time > 0; previous = list.previous(previous)) {
      if (passed++ == LOOK_BACK) {
        heap.add(slot, time);
        places[slot] = IN_HEAP;
        return;
      }
    }
    list.addLast(slot);
    if (passed > 0) {
      list.moveAfter(slot, previous);
    }
    places[slot] = IN_LIST;
  }

  void remove(int slot) {
    if (places[slot] == IN_LIST) {
      list.remove(slot);
    } else if (places[slot] == IN_HEAP) {
      heap.remove(slot);
    }
    places[slot] = ABSENT;
  }

  /** Dequeues an entry whose time a hit has changed. {@link #endBatch} must follow. */
  void touch(int slot, boolean write) {
    boolean changed =
        write
            || basis == Basis.ACCESS
            || (basis == Basis.DEADLINE && times[slot] != basis.timeOf(nodes.apply(slot)));
    if (changed) {
      remove(slot);
      touched[touchedCount++] = slot;
    }
  }

  /** Queues each touched entry once, in the order of its last hit, which is that of its time. */
  void endBatch() {
    int first = touchedCount;
    for (int i = touchedCount - 1; i >= 0; i--) {
      int slot = touched[i];
      if (places[slot] == ABSENT) {
        places[slot] = MOVING;
        touched[--first] = slot;
      }
    }
    for (int i = first; i < touchedCount; i++) {
      schedule(touched[i]);
    }
    touchedCount = 0;
  }

  /**
   * Looks at entries that are due and whose keys are not locked. Adds those that have expired to a
   * list, and queues the others at their true time.
   *
   * @return how many it looked at, which is at most {@code limit}
   */
  int collectExpired(long now, int limit, List<Node<K, S>> expired) {
    List<Node<K, S>> due = new ArrayList<>();
    IntPredicate collector =
        slot -> {
          if (due.size() == limit || lifetimes.remaining(basis, times[slot], now) > 0) {
            return false;
          }
          Node<K, S> node = nodes.apply(slot);
          return node.state instanceof KeyLock || due.add(node);
        };
    visitList(true, collector);
    if (!heap.isEmpty()) {
      heap.visit(true, collector);
    }
    for (Node<K, S> node : due) {
      if (lifetimes.remaining(basis, basis.timeOf(node), now) <= 0) {
        expired.add(node);
      } else {
        schedule(SlotTable.indexOf(node.slot));
      }
    }
    return due.size();
  }

  /** Adds at least the earliest or latest {@code limit} live entries to a list. */
  void copy(boolean earliestFirst, int limit, long now, List<Queued<K, S>> copy) {
    IntPredicate live = slot -> !lifetimes.hasExpired(nodes.apply(slot), now);
    IntConsumer copier = slot -> copy.add(new Queued<>(nodes.apply(slot), times[slot]));
    int start = copy.size();
    visitList(
        earliestFirst,
        slot -> {
          if (live.test(slot)) {
            copier.accept(slot);
          }
          return copy.size() - start < limit;
        });
    heap.select(earliestFirst, limit, live).forEach(copier::accept);
  }

  /** Frees the arrays. The queue must be empty. */
  void trim() {
    list = new SlotList();
    heap = new MinMaxHeap();
    times = new long[0];
    places = new byte[0];
  }

  private void visitList(boolean earliestFirst, IntPredicate visitor) {
    int slot = earliestFirst ? list.first() : list.last();
    while (slot != END && visitor.test(slot)) {
      slot = earliestFirst ? list.next(slot) : list.previous(slot);
    }
  }
}
