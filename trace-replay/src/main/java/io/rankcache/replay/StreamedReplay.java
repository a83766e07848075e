package io.rankcache.replay;

import static java.util.Objects.requireNonNull;

import io.rankcache.predictor.internal.simulation.CacheSpec;
import io.rankcache.predictor.internal.simulation.ObjectCounts;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.predictor.internal.simulation.Run;
import io.rankcache.predictor.internal.simulation.Simulator;
import io.rankcache.replay.internal.RequestCounts;
import io.rankcache.replay.internal.Rules;
import io.rankcache.replay.internal.StudyPlan;
import io.rankcache.replay.internal.Workers;
import io.rankcache.replay.internal.logged.LoggedLifetimes;
import io.rankcache.replay.internal.logged.VerdictReader;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.Workload;
import io.rankcache.trace.internal.EventSink;
import io.rankcache.trace.internal.ReadCounts;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Replays a trace while it is being read, with no temporary file. The reader fills one buffer while
 * the workers replay a second buffer through every cache.
 */
final class StreamedReplay implements EventSink, AutoCloseable {
  /** Streaming keeps all caches on the heap at once. With more, it is faster to spool the trace. */
  static final int MOST_CACHES = 4;

  private static final int CHUNK = 1 << 19;

  private final List<CacheSpec> setups;
  private final StudyPlan plan;
  private final boolean flagNames;
  private final List<Run> runs = new ArrayList<>();
  private final RequestCounts demand;
  private final VerdictReader verdicts = new VerdictReader();
  private final List<Consumer<RequestBatch>> sinks;
  private final Workers workers = new Workers(0);
  private RequestBatch filling;
  private RequestBatch replaying;
  private int filled;
  private @Nullable ReadCounts counts;
  private List<Future<Consumer<RequestBatch>>> underWay = List.of();

  /** Requires caches that need no second pass, no writes, and a warm-up given in requests. */
  StreamedReplay(List<CacheSpec> setups, StudyPlan plan, boolean flagNames) {
    this.flagNames = flagNames;
    this.setups = setups;
    this.plan = plan;
    long warmup = plan.rules().warmup().count();
    for (CacheSpec setup : setups) {
      // Sizes are known only after the read, so hits are counted by object for the byte hit ratio.
      runs.add(new Run(Simulator.of(setup, plan.rules().seed(), 0), warmup, new ObjectCounts(0)));
    }
    demand = new RequestCounts(0, warmup);
    sinks = new ArrayList<>(runs);
    sinks.add(demand);
    filling = emptyChunk();
    replaying = emptyChunk();
  }

  @Override
  public void events(RequestBatch batch) {
    if (batch.operations() != null) {
      throw new TraceException(StudyPlan.MIXED_SOURCES);
    }
    int count = batch.count();
    if (filled + count > CHUNK) {
      handOver();
    }
    System.arraycopy(batch.ids(), 0, filling.ids(), filled, count);
    long[] times = filling.times();
    if (times != null) {
      plan.expiry().requireTimes(batch.times() != null, flagNames);
      System.arraycopy(requireNonNull(batch.times()), 0, times, filled, count);
    }
    filled += count;
    verdicts.accept(batch);
  }

  @Override
  public void end(ReadCounts read) {
    handOver();
    Workers.await(underWay);
    counts = read;
  }

  Findings finish(Workload workload) {
    ReadCounts read = requireNonNull(counts);
    StudyPlan.Input input = StudyPlan.Input.of(read);
    plan.expiry().requireTimes(input.timed(), flagNames);
    if (!input.recorded().isNone() && !plan.caches(input).equals(setups)) {
      throw new TraceException(StudyPlan.MIXED_SOURCES);
    }
    Rules rules = plan.rules();
    long warmup = rules.warmup().count();
    rules.warmup().requireRoom(warmup, workload.requests());
    Observer observer =
        new Observer(
            workload.hasSizes() ? workload::size : null, demand.counts(), rules.perObject());
    List<Observed> observed = runs.stream().map(run -> observer.observe(run, null)).toList();
    LoggedLifetimes logged = verdicts.finish(read);
    return new Findings(
        Findings.Input.of(workload, read, logged == null ? null : logged.evidence()),
        null,
        warmup,
        Result.zip(setups, observed, List.of(), List.of()));
  }

  @Override
  public void close() {
    workers.close();
  }

  private RequestBatch emptyChunk() {
    return RequestBatch.of(new int[CHUNK], 0)
        .withTimes(plan.expiry().expires() ? new long[CHUNK] : null);
  }

  private void handOver() {
    Workers.await(underWay);
    RequestBatch chunk = RequestBatch.of(filling.ids(), filled).withTimes(filling.times());
    filling = replaying;
    replaying = chunk;
    filled = 0;
    underWay =
        workers.start(
            sinks,
            sink -> {
              sink.accept(chunk);
              return sink;
            });
  }
}
