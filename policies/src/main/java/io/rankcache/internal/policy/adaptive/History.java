package io.rankcache.internal.policy.adaptive;

import org.jspecify.annotations.Nullable;

/**
 * The states of the keys that were most recently evicted or removed, found by hash.
 *
 * <p>They lie in a ring, each new one over the oldest. So which keys are remembered does not depend
 * on their hashes, and a live cache does what a replay does although its hashes differ.
 *
 * <p>The index is that of an LZ77 compressor. A bucket names its newest cell, and each cell says
 * how far back the bucket's next is. Nothing is ever unlinked: a chain ends where it has been
 * overwritten.
 */
final class History {
  private static final int CELLS_PER_BUCKET = 3;
  private static final int MAX_CELLS = 1 << 28;

  /** Chains are this long only if many keys have one hash. */
  private static final int LONGEST_WALK = 24;

  /** From the top: the low bits of the hash, the distance to the next cell or 0, and the state. */
  private final long[] cells;

  /** The value of {@link #written} before each bucket's newest cell. Both may wrap. */
  private final int[] buckets;

  private final int distanceBits;
  private int written;
  private int position;
  private int filled;

  /** The history that this one replaced, kept until this one is full so that none is copied. */
  private @Nullable History previous;

  History(int length, @Nullable History previous) {
    cells = new long[length];
    buckets = new int[length / CELLS_PER_BUCKET];
    distanceBits = Integer.SIZE - Integer.numberOfLeadingZeros(length);
    written = length + 1; // so that a bucket of 0 is out of reach
    this.previous = previous;
    if (previous != null) {
      previous.previous = null;
    }
  }

  /** The cells to allocate: 12.6 bytes for each resident, plus up to 20 KB for a small cache. */
  static int lengthFor(double residents) {
    return (int) Math.min(MAX_CELLS, 1.35 * residents + Math.min(2 * residents, 2048) + 128);
  }

  int length() {
    return cells.length;
  }

  /** The number of cells, from the first, that have been written. */
  int filled() {
    return filled;
  }

  void add(int hash, int state) {
    int bucket = bucket(hash);
    int distance = written - buckets[bucket];
    int link = distance > 0 && distance < cells.length ? distance : 0;
    cells[position] =
        ((long) ((hash << distanceBits) | link) << 32) | Integer.toUnsignedLong(state);
    buckets[bucket] = written++;
    filled = Math.max(filled, ++position);
    if (position == cells.length) {
      position = 0;
      previous = null;
    }
  }

  boolean contains(int hash) {
    return find(hash) >= 0;
  }

  /** Forgets a key and returns its state, or {@link KeyState#NONE} if it is not remembered. */
  int take(int hash) {
    int cell = find(hash);
    if (cell >= 0) {
      int state = stateAt(cell);
      setStateAt(cell, KeyState.NONE);
      return state;
    }
    int state = previous == null ? KeyState.NONE : previous.take(hash);
    return state == KeyState.NONE ? state : KeyState.unobserved(state);
  }

  int stateAt(int cell) {
    return (int) cells[cell];
  }

  void setStateAt(int cell, int state) {
    cells[cell] = (cells[cell] & (-1L << 32)) | Integer.toUnsignedLong(state);
  }

  private int find(int hash) {
    int fingerprint = hash << distanceBits;
    int back = written - buckets[bucket(hash)];
    for (int i = 0; i < LONGEST_WALK && back > 0 && back <= cells.length; i++) {
      int cell = position - back + (back > position ? cells.length : 0);
      int tag = (int) (cells[cell] >>> 32);
      int link = tag & ((1 << distanceBits) - 1);
      if (tag - link == fingerprint && stateAt(cell) != KeyState.NONE) {
        return cell;
      }
      if (link == 0) {
        break;
      }
      back += link;
    }
    return -1;
  }

  private int bucket(int hash) {
    return AdaptiveRanking.scale(hash, buckets.length);
  }
}
