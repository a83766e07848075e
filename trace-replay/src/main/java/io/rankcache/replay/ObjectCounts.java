package io.rankcache.replay;

import java.util.Arrays;
import java.util.function.IntToLongFunction;

/** A count for each object, which grows as objects appear. */
final class ObjectCounts {
  private long[] counts;

  ObjectCounts(int expectedObjects) {
    counts = new long[expectedObjects];
  }

  void add(int[] ids, int from, int to) {
    for (int i = from; i < to; i++) {
      int id = ids[i];
      if (id >= counts.length) {
        counts = Arrays.copyOf(counts, id + id / 2 + 1024);
      }
      counts[id]++;
    }
  }

  long get(int id) {
    return id < counts.length ? counts[id] : 0;
  }

  /** The sum of each count times its object's weight, which can pass the range of a long. */
  double weigh(IntToLongFunction weights) {
    double sum = 0;
    for (int id = 0; id < counts.length; id++) {
      if (counts[id] > 0) {
        sum += (double) counts[id] * (double) weights.applyAsLong(id);
      }
    }
    return sum;
  }
}
