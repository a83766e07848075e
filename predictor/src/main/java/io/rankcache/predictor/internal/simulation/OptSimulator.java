package io.rankcache.predictor.internal.simulation;

import java.util.BitSet;
import java.util.function.LongSupplier;

/**
 * Belady's rule: every miss is admitted, and evicts the object whose next request is farthest off.
 * The cached objects are in a min-heap, keyed by minus the position of their next request.
 */
public final class OptSimulator extends ReadOnlySimulator {
  private final LongSupplier future;
  private final DeadlineHeap cached = new DeadlineHeap();
  private final BitSet seen = new BitSet();
  private long objectsSeen;
  private long room;

  /** {@code future} gives, for each request, the position of its object's next request. */
  public OptSimulator(LongSupplier future, long capacity) {
    this.future = future;
    room = capacity;
  }

  @Override
  long objectsSeen() {
    return objectsSeen;
  }

  @Override
  int read(RequestBatch batch, int from, int to, int[] sorted) {
    int misses = 0;
    int back = to - from;
    for (int i = from; i < to; i++) {
      int id = batch.ids()[i];
      if (cached.contains(id)) {
        sorted[--back] = id;
      } else {
        sorted[misses++] = id;
        objectsSeen += seen.get(id) ? 0 : 1;
        seen.set(id);
        if (room > 0) {
          room--;
        } else {
          cached.poll();
        }
      }
      cached.set(id, -future.getAsLong());
    }
    return misses;
  }
}
