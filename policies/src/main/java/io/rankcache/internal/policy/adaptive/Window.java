package io.rankcache.internal.policy.adaptive;

import io.rankcache.internal.policy.SlotList;
import java.util.Arrays;

/**
 * The newest entries, in order of arrival.
 *
 * <p>Each entry has a <em>cell</em>, and the list links cells instead of slots, so memory follows
 * the window and not the cache. A cell also holds its entry's key hash. {@link AdaptiveRanking} can
 * then keep the cell's number in place of the hash, and so find the cell of any slot.
 */
final class Window {
  private static final int END = SlotList.END;

  private final SlotList order = new SlotList();

  /** The key hash in the high half and the slot in the low. A free cell names the next free. */
  private long[] cells = new long[0];

  private long[] weights = new long[0];
  private long weight;
  private int cellsUsed;
  private int firstFree = END;

  /** Adds the newest entry, and returns its cell. */
  int add(int slot, int hash, long entryWeight) {
    int cell = firstFree;
    if (cell != END) {
      firstFree = (int) cells[cell];
    } else {
      cell = cellsUsed++;
      if (cell == cells.length) {
        cells = Arrays.copyOf(cells, SlotList.grownLength(cell));
        weights = Arrays.copyOf(weights, cells.length);
      }
    }
    cells[cell] = ((long) hash << 32) | slot;
    order.addLast(cell);
    reweigh(cell, entryWeight);
    return cell;
  }

  void reweigh(int cell, long entryWeight) {
    weight += entryWeight - weights[cell];
    weights[cell] = entryWeight;
  }

  void remove(int cell) {
    reweigh(cell, 0);
    order.remove(cell);
    cells[cell] = firstFree;
    firstFree = cell;
  }

  long weight() {
    return weight;
  }

  /** The weight of the entries that came after the oldest. */
  long weightAfterOldest() {
    return weight - weights[oldest()];
  }

  /** The cell of the oldest entry. */
  int oldest() {
    return order.first();
  }

  int newer(int cell) {
    return order.next(cell);
  }

  int slot(int cell) {
    return (int) cells[cell];
  }

  int hash(int cell) {
    return (int) (cells[cell] >>> 32);
  }
}
