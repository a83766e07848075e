package io.rankcache.replay;

import io.rankcache.replay.internal.Shuffle;
import io.rankcache.replay.internal.Spool;
import io.rankcache.trace.Workload;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Replays a spooled trace through many caches, in its own order or shuffled. Only as many caches as
 * there are workers are on the heap at a time.
 */
final class Experiment implements AutoCloseable {
  private final Trace trace;
  private final List<Setup> setups;
  private final Rules rules;
  private final long warmup;
  private final long work;
  private final Workers workers;
  private final SpooledReplay inOrder;
  private final @Nullable ObjectCounts demand;
  private final @Nullable SampleEstimator sample;

  private long done;

  /** Takes the number of passes that will be made, for the sake of reporting progress. */
  Experiment(Trace trace, List<Setup> setups, Rules rules, int passes) {
    this.trace = trace;
    this.setups = setups;
    this.rules = rules;
    Workload workload = trace.workload();
    warmup = rules.warmup().resolve(trace);
    work = passes * trace.length() * setups.size();
    boolean inBytes = setups.stream().anyMatch(setup -> setup.capacity().inBytes());
    long[] sizes = inBytes ? workload.sizes() : null;
    inOrder = new SpooledReplay(trace.spool(), trace.objects(), sizes, warmup, rules.seed());
    double rate = trace.sampleRate();
    demand = workload.hasSizes() || rules.perObject() || rate < 1 ? inOrder.demand() : null;
    sample =
        demand != null && rate < 1
            ? new SampleEstimator(inOrder, demand, rate, workload.requestsBeforeSampling())
            : null;
    workers = new Workers(trace.objects());
  }

  long warmup() {
    return warmup;
  }

  List<Observed> observed() {
    Observer observer = new Observer(trace.workload(), demand, rules.perObject());
    return Workers.await(
        workers.start(
            setups,
            setup -> {
              Run run = run(inOrder, setup, demand != null);
              Observed observed = observer.observe(run);
              return sample == null
                  ? observed
                  : observed.estimating(sample.hitRatio(run), sample.interval(setup, run));
            }));
  }

  List<Double> shuffled() {
    try (Spool ids = new Spool()) {
      Shuffle.copy(trace.spool(), ids, rules.seed());
      try (SpooledReplay shuffled = inOrder.over(ids)) {
        return Workers.await(
            workers.start(setups, setup -> hitRatio(run(shuffled, setup, sample != null))));
      }
    }
  }

  List<Predicted> predicted(Models models) {
    return Workers.await(workers.start(setups, models::predict));
  }

  @Override
  public void close() {
    workers.close();
    try (sample) {
      inOrder.close();
    }
  }

  private double hitRatio(Run run) {
    return sample != null
        ? sample.hitRatio(run)
        : (double) Arrays.stream(run.stretches().hits()).sum() / (double) (trace.length() - warmup);
  }

  private Run run(SpooledReplay replay, Setup setup, boolean byObject) {
    return replay.run(setup.scaled(trace.sampleRate()), byObject, this::advance);
  }

  private synchronized void advance(int requests) {
    done += requests;
    rules.progress().update(done, work);
  }
}
