package io.rankcache.predictor.internal.simulation;

import java.util.Arrays;

/** Gives each request a sequence number, its stamp, for the two fast LRU simulators. */
final class Stamps {
  /** By object, the stamp of its last request, or 0 if it has had none. */
  int[] last = new int[0];

  /** For each request of the current batch, the stamp that its object had before. */
  int[] replaced = new int[0];

  int next;
  long firstRequests;

  Stamps(int first) {
    next = first;
  }

  /** Stamps a batch in a separate loop, so that its processor cache misses can overlap. */
  void stamp(int[] ids, int from, int count) {
    if (count > replaced.length) {
      replaced = new int[count];
    }
    for (int i = 0; i < count; i++) {
      int id = ids[from + i];
      if (id >= last.length) {
        last = Arrays.copyOf(last, Growth.lengthFor(id));
      }
      replaced[i] = last[id];
      last[id] = next + i;
    }
    next += count;
    int firsts = 0;
    for (int i = 0; i < count; i++) {
      firsts += (replaced[i] - 1) >>> 31;
    }
    firstRequests += firsts;
  }

  /** The first stamp from {@code from} on whose bit is not set. */
  static int firstUnmarked(long[] bits, int from) {
    int stamp = from;
    long unmarked = ~bits[stamp >>> 6] >>> stamp;
    while (unmarked == 0) {
      stamp = (stamp | 63) + 1;
      unmarked = ~bits[stamp >>> 6];
    }
    return stamp + Long.numberOfTrailingZeros(unmarked);
  }
}
