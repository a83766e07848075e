package io.rankcache.replay.internal;

import static java.util.Objects.requireNonNull;

import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.replay.internal.spool.EventSpool.Column;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets the rest of rankcache read a {@link Study} and make its {@link Findings}, with no public
 * method that users could come to rely on.
 */
public final class StudyAccess {
  /** The private methods, which {@code Study} supplies when its class is loaded. */
  public record Bridge(
      Function<Study, StudyPlan> plan,
      Function<Trace, SpooledTrace> sequence,
      Function<StudyFigures, Findings> findings) {}

  private static volatile @Nullable Bridge bridge;

  private StudyAccess() {}

  public static void install(Bridge methods) {
    bridge = methods;
  }

  /** Whether a study needs several files to be merged by time. */
  public static boolean mergesByTime(Study study) {
    return plan(study).expires();
  }

  /**
   * Passes on a trace's events with any times and operations, and with its logged lifetimes if the
   * study's first lifetime is those. Returns that lifetime's rule.
   */
  public static ExpirySettings scan(Trace trace, Study study, Consumer<RequestBatch> sink) {
    SpooledTrace sequence = requireNonNull(bridge).sequence().apply(trace);
    ExpirySettings rule =
        plan(study)
            .caches(StudyPlan.Input.of(sequence.counts()), List.of(Capacity.entries(1)))
            .get(0)
            .expiry();
    try (SpooledReplay replay = new SpooledReplay(sequence.events(), sequence, null, 0, 0)) {
      replay.scan(
          rule.variable() ? Set.of(Column.TIMES, Column.LIFETIMES) : Set.of(Column.TIMES), sink);
    }
    return rule;
  }

  static StudyPlan plan(Study study) {
    return requireNonNull(bridge).plan().apply(study);
  }

  static Findings findings(StudyFigures figures) {
    return requireNonNull(bridge).findings().apply(figures);
  }
}
