package io.rankcache.replay.internal;

import io.rankcache.predictor.internal.simulation.ObjectCounts;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import java.util.function.Consumer;

/** Counts each object's requests after the warm-up. All the caches of a replay share one. */
public final class RequestCounts implements Consumer<RequestBatch> {
  private final ObjectCounts counts;

  private long warmupLeft;

  public RequestCounts(int expectedObjects, long warmup) {
    counts = new ObjectCounts(expectedObjects);
    warmupLeft = warmup;
  }

  @Override
  public void accept(RequestBatch batch) {
    int requests = batch.requests(0, batch.count());
    int uncounted = (int) Math.min(warmupLeft, requests);
    warmupLeft -= uncounted;
    counts.add(batch.requestedIds(), uncounted, requests);
  }

  public ObjectCounts counts() {
    return counts;
  }
}
