package io.rankcache.replay;

import io.rankcache.predictor.internal.simulation.ObjectCounts;
import io.rankcache.predictor.internal.simulation.Run;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/** Measures the finished runs of one sequence, in requests and in bytes. */
final class Observer {
  private final @Nullable IntToLongFunction sizes;
  private final @Nullable ObjectCounts demand;
  private final boolean perObject;
  private final double requestedBytes;

  /**
   * Takes null for {@code sizes} if there are none, and for {@code demand} if requests were not
   * counted by object. They must have been if the sizes differ.
   */
  Observer(@Nullable IntToLongFunction sizes, @Nullable ObjectCounts demand, boolean perObject) {
    this.sizes = sizes;
    this.demand = demand;
    this.perObject = perObject;
    requestedBytes =
        demand != null && sizes != null ? demand.weigh(id -> (double) sizes.applyAsLong(id)) : 0;
  }

  Observed observe(Run run, Observed.@Nullable Estimate estimate) {
    ObjectCounts hits = run.hitsByObject();
    Observed.ByObject byObject =
        perObject && demand != null && hits != null ? new Observed.ByObject(demand, hits) : null;
    return new Observed(run, byteHitRatio(run), byObject, estimate);
  }

  private double byteHitRatio(Run run) {
    ObjectCounts hits = run.hitsByObject();
    if (sizes == null) {
      return Double.NaN;
    }
    return hits == null
        ? run.hitRatio()
        : hits.weigh(id -> (double) sizes.applyAsLong(id)) / requestedBytes;
  }
}
