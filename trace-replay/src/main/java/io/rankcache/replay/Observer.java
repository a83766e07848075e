package io.rankcache.replay;

import java.util.OptionalDouble;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/** Turns the finished runs of one sequence into what users see of them. */
final class Observer {
  private final @Nullable IntToLongFunction sizes;
  private final @Nullable ObjectCounts demand;
  private final boolean perObject;
  private final double requestedBytes;

  /**
   * Takes null where there are no sizes, and where nothing was counted by object, which there must
   * be if sizes differ.
   */
  Observer(@Nullable IntToLongFunction sizes, @Nullable ObjectCounts demand, boolean perObject) {
    this.sizes = sizes;
    this.demand = demand;
    this.perObject = perObject;
    requestedBytes = demand != null && sizes != null ? demand.weigh(sizes) : 0;
  }

  Observed observe(Run run) {
    ObjectCounts hits = run.hits();
    Observed.ByObject byObject =
        perObject && demand != null && hits != null ? new Observed.ByObject(demand, hits) : null;
    return Observed.counted(run.stretches(), byteHitRatio(run), byObject);
  }

  private OptionalDouble byteHitRatio(Run run) {
    ObjectCounts hits = run.hits();
    if (sizes == null) {
      return OptionalDouble.empty();
    }
    if (hits == null) {
      return OptionalDouble.of(run.stretches().hitRatio());
    }
    return requestedBytes > 0
        ? OptionalDouble.of(hits.weigh(sizes) / requestedBytes)
        : OptionalDouble.empty();
  }
}
