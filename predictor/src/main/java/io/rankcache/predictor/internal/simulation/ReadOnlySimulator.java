package io.rankcache.predictor.internal.simulation;

/** A cache with no expiry or writes, so each miss is a first request or due to eviction. */
abstract class ReadOnlySimulator implements Simulator {
  private long all;

  /** Does what {@link #serve} describes, for a batch of reads. */
  abstract int read(RequestBatch batch, int from, int to, int[] sorted);

  /** The distinct objects that have been requested. */
  abstract long objectsSeen();

  @Override
  public final int serve(RequestBatch batch, int from, int to, int[] sorted) {
    int misses = read(batch, from, to, sorted);
    all += misses;
    return misses;
  }

  @Override
  public final MissCounts misses() {
    return new MissCounts(objectsSeen(), all - objectsSeen(), 0, 0);
  }
}
