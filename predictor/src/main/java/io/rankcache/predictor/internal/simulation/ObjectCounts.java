package io.rankcache.predictor.internal.simulation;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * A count for each object, which grows as objects appear. The lowest byte of each is kept apart
 * from the rest, so that eight times as many counters fit in the processor's cache.
 */
public final class ObjectCounts {
  private byte[] lowest;
  private long[] carried = new long[0];

  public ObjectCounts(int expectedObjects) {
    lowest = new byte[expectedObjects];
  }

  public void add(int[] ids, int from, int to) {
    for (int i = from; i < to; i++) {
      int id = ids[i];
      if (id >= lowest.length) {
        lowest = Arrays.copyOf(lowest, Growth.lengthFor(id));
      }
      if (++lowest[id] == 0) {
        carry(id);
      }
    }
  }

  public long get(int id) {
    return (id < lowest.length ? Byte.toUnsignedLong(lowest[id]) : 0)
        + (id < carried.length ? carried[id] : 0);
  }

  /** The sum of each count times its object's weight, which can pass the range of a long. */
  public double weigh(IntToDoubleFunction weights) {
    double sum = 0;
    for (int id = 0; id < lowest.length; id++) {
      long count = get(id);
      if (count > 0) {
        sum += (double) count * weights.applyAsDouble(id);
      }
    }
    return sum;
  }

  private void carry(int id) {
    if (id >= carried.length) {
      carried = Arrays.copyOf(carried, Growth.lengthFor(id));
    }
    carried[id] += 1 << Byte.SIZE;
  }
}
