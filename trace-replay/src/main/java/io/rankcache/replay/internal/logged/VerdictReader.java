package io.rankcache.replay.internal.logged;

import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.trace.internal.ReadCounts;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what a log's verdicts show of lifetimes, as the log is read. It takes no memory if there
 * are none.
 *
 * <p>nginx and others count a lifetime in whole seconds of the clock, even where they log
 * milliseconds. So ages are measured both in whole seconds and exactly, and the measure that gives
 * fewer contradictions is used.
 */
public final class VerdictReader implements Consumer<RequestBatch> {
  private final AgeBounds bySeconds = new AgeBounds(AgeBounds.SECOND);

  /** Null while every time is a whole second. */
  private @Nullable AgeBounds exact;

  private long now = Long.MIN_VALUE;
  private long verdicts;
  private long bypassed;
  private boolean hasLifetimes;

  @Override
  public void accept(RequestBatch batch) {
    byte[] column = batch.verdicts();
    // A trace that states its lifetimes leaves nothing to infer.
    hasLifetimes |= batch.lifetimes() != null;
    long[] times = hasLifetimes ? null : batch.times();
    for (int i = 0; column != null && i < batch.count(); i++) {
      now = times == null ? now : Math.max(now, times[i]);
      verdicts += column[i] == RequestBatch.NO_VERDICT ? 0 : 1;
      if (column[i] == RequestBatch.BYPASS) {
        bypassed++;
      } else if (column[i] != RequestBatch.NO_VERDICT && times != null) {
        add(batch.ids()[i], column[i]);
      }
    }
  }

  /** The lifetimes that the verdicts imply; null if the log had no verdicts. */
  public @Nullable LoggedLifetimes finish(ReadCounts read) {
    if (read.verdicts().all() == 0) {
      return null;
    }
    AgeBounds ages =
        exact != null && exact.conflicts() <= bySeconds.conflicts() ? exact : bySeconds;
    ImpliedLifetime implied =
        !read.hasTimes() ? ImpliedLifetime.NONE : LoggedLifetimes.mostCommon(ages);
    double bypassShare = (double) bypassed / (double) Math.max(1, verdicts);
    VerdictEvidence evidence = new VerdictEvidence(implied, bypassShare, !hasLifetimes);
    return new LoggedLifetimes(evidence, implied.isKnown() ? ages : new AgeBounds(1));
  }

  private void add(int id, byte verdict) {
    if (exact == null && now % AgeBounds.SECOND != 0) {
      exact = bySeconds.withTick(1);
    }
    bySeconds.add(id, now, verdict);
    if (exact != null) {
      exact.add(id, now, verdict);
    }
  }
}
