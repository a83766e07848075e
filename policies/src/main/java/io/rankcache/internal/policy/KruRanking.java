package io.rankcache.internal.policy;

import static io.rankcache.internal.policy.SlotList.END;

import io.rankcache.Ranking;
import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.function.LongUnaryOperator;

/**
 * K-th recently used: ranks follow recency, and the victim is rank K, or the last if there are
 * fewer.
 *
 * <p>One recency list holds every slot. {@code boundary} points at the victim, and a bit for each
 * slot says whether it lies below. No operation moves the boundary by more than one place, so each
 * takes constant time whatever K is.
 */
public final class KruRanking implements Ranking {
  private final SlotList list = new SlotList();
  private final LongUnaryOperator rankForCapacity;

  private long[] below = new long[0];
  private long victimRank = 1;
  private int boundary = END;
  private int boundaryRank;

  public KruRanking(LongUnaryOperator rankForCapacity) {
    this.rankForCapacity = rankForCapacity;
  }

  @Override
  public void hit(int slot) {
    if (isBelow(slot)) {
      flip(slot);
      list.moveAfter(slot, END);
      demoteBoundary();
    } else if (boundaryRank > 1) {
      if (slot == boundary) {
        boundary = list.previous(slot);
      }
      list.moveAfter(slot, END);
    }
  }

  @Override
  public void add(int slot, long keyHash) {
    if (slot >>> 6 >= below.length) {
      below = Arrays.copyOf(below, SlotList.grownLength(slot >>> 6));
    }
    list.addFirst(slot);
    if (boundaryRank == victimRank) {
      demoteBoundary();
    } else if (boundaryRank++ == 0) {
      boundary = slot;
    }
  }

  @Override
  public void remove(int slot) {
    if (isBelow(slot)) {
      flip(slot);
    } else if (!promoteBelowBoundary()) {
      boundaryRank--;
      if (slot == boundary) {
        boundary = list.previous(slot);
      }
    }
    list.remove(slot);
  }

  @Override
  public int victim() {
    return boundary;
  }

  @Override
  public void resize(long capacity) {
    victimRank = rankForCapacity.applyAsLong(capacity);
    while (boundaryRank > victimRank) {
      demoteBoundary();
      boundaryRank--;
    }
    while (boundaryRank < victimRank && promoteBelowBoundary()) {
      boundaryRank++;
    }
  }

  @Override
  public PrimitiveIterator.OfInt ranks() {
    return SlotList.walk(list.first(), list::next);
  }

  /** Ranks K to 1, which a run of misses evicts in turn, then the ranks below K. */
  @Override
  public PrimitiveIterator.OfInt coldest() {
    return SlotList.walk(
        boundary,
        slot -> {
          if (isBelow(slot)) {
            return list.next(slot);
          }
          return slot == list.first() ? list.next(boundary) : list.previous(slot);
        });
  }

  @Override
  public PrimitiveIterator.OfInt hottest() {
    return SlotList.walk(
        list.last() == boundary ? list.first() : list.last(),
        slot -> {
          if (isBelow(slot)) {
            return list.previous(slot) == boundary ? list.first() : list.previous(slot);
          }
          return slot == boundary ? END : list.next(slot);
        });
  }

  private void demoteBoundary() {
    flip(boundary);
    boundary = list.previous(boundary);
  }

  private boolean promoteBelowBoundary() {
    int next = list.next(boundary);
    if (next == END) {
      return false;
    }
    flip(next);
    boundary = next;
    return true;
  }

  private boolean isBelow(int slot) {
    return (below[slot >>> 6] & (1L << slot)) != 0;
  }

  private void flip(int slot) {
    below[slot >>> 6] ^= 1L << slot;
  }
}
