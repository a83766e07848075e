package io.rankcache.replay;

import io.rankcache.predictor.Requests;

/** Counts each object's requests after the warm-up. All the caches of a replay share one. */
final class Demand implements Requests.Sink {
  private final ObjectCounts counts;

  private long warmupLeft;

  Demand(int expectedObjects, long warmup) {
    counts = new ObjectCounts(expectedObjects);
    warmupLeft = warmup;
  }

  static ObjectCounts of(Requests requests, long warmup) {
    Demand demand = new Demand(requests.objects(), warmup);
    requests.scan(demand);
    return demand.counts;
  }

  @Override
  public void accept(int[] ids, int count) {
    int uncounted = (int) Math.min(warmupLeft, count);
    warmupLeft -= uncounted;
    counts.add(ids, uncounted, count);
  }

  ObjectCounts counts() {
    return counts;
  }
}
