package io.rankcache.replay;

import io.rankcache.trace.Workload;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Turns the finished runs of one sequence into what users see of them. */
final class Observer {
  private final Workload workload;
  private final @Nullable ObjectCounts demand;
  private final boolean perObject;
  private final double requestedBytes;

  /** Takes null for {@code demand} where nothing was counted by object. */
  Observer(Workload workload, @Nullable ObjectCounts demand, boolean perObject) {
    this.workload = workload;
    this.demand = demand;
    this.perObject = perObject;
    requestedBytes = demand != null && workload.hasSizes() ? demand.weigh(workload::size) : 0;
  }

  Observed observe(Run run) {
    ObjectCounts misses = run.misses();
    OptionalDouble byteHitRatio =
        misses != null && requestedBytes > 0
            ? OptionalDouble.of((requestedBytes - misses.weigh(workload::size)) / requestedBytes)
            : OptionalDouble.empty();
    Observed.ByObject byObject =
        perObject && demand != null && misses != null
            ? new Observed.ByObject(demand, misses)
            : null;
    return Observed.counted(run.stretches(), byteHitRatio, byObject);
  }
}
