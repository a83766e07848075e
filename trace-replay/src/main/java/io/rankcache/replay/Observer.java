package io.rankcache.replay;

import io.rankcache.predictor.internal.simulation.ObjectCounts;
import io.rankcache.predictor.internal.simulation.Run;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/** Turns each finished {@link Run} of one trace into an {@link Observed}. */
final class Observer {
  private final @Nullable IntToLongFunction sizes;
  private final @Nullable ObjectCounts demand;
  private final boolean perObject;
  private final double requestedBytes;

  /**
   * {@code sizes} is null if the trace has none. {@code demand}, the requests for each object, may
   * be null unless objects differ in size.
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
