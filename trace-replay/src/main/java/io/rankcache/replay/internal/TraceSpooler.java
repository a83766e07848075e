package io.rankcache.replay.internal;

import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.replay.internal.logged.VerdictReader;
import io.rankcache.replay.internal.spool.EventSpool;
import io.rankcache.replay.internal.spool.EventSpool.Column;
import io.rankcache.trace.Workload;
import io.rankcache.trace.internal.ReadCounts;
import io.rankcache.trace.internal.TraceAccess;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/** Keeps a trace as it is read, with what its verdicts show, for any number of replays. */
public final class TraceSpooler implements Consumer<RequestBatch>, AutoCloseable {
  private final EventSpool events;
  private final VerdictReader verdicts = new VerdictReader();

  public TraceSpooler(Set<Column> kept) {
    events = new EventSpool(kept);
  }

  @Override
  public void accept(RequestBatch batch) {
    events.append(batch);
    verdicts.accept(batch);
  }

  /** Ends the read. The sequence can be used until its events, or this, are closed. */
  public SpooledTrace finish(ReadCounts counts, @Nullable IntToLongFunction sizes) {
    events.finish();
    return new SpooledTrace(events, counts, sizes, verdicts.finish(counts));
  }

  public SpooledTrace finish(Workload workload) {
    return finish(TraceAccess.counts(workload), workload.hasSizes() ? workload::size : null);
  }

  @Override
  public void close() {
    events.close();
  }
}
