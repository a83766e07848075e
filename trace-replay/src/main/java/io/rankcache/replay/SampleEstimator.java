package io.rankcache.replay;

import io.rankcache.predictor.Interval;
import io.rankcache.replay.internal.Randomness;
import io.rankcache.replay.internal.Spool;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * Estimates the whole trace's hit ratio from the replay of a hash sample of its keys.
 *
 * <p>A few hot keys, in or out by luck, decide how many requests a sample has, but hardly how many
 * misses. The whole trace's requests were counted, so the estimate is by regression: the sample's
 * misses, less the slope of misses on requests across its keys times its excess of requests.
 *
 * <p>The error also comes from the small cache's behaviour, which no formula over keys captures. So
 * the sample is split by key into parts, each is replayed through a cache that is smaller again,
 * and the spread of their estimates gives the interval.
 */
final class SampleEstimator implements AutoCloseable {
  private static final int PARTS = 8;

  private final double rate;
  private final double expectedRequests;
  private final ObjectCounts demand;
  private final int objects;
  private final List<Spool> spools = new ArrayList<>();
  private final List<SpooledReplay> parts = new ArrayList<>();

  SampleEstimator(SpooledReplay sample, ObjectCounts demand, double rate, long wholeRequests) {
    this.rate = rate;
    this.demand = demand;
    this.objects = sample.requests().objects();
    expectedRequests = rate * (double) wholeRequests * (1 - sample.warmupShare());
    for (int part = 0; part < PARTS; part++) {
      Spool spool = new Spool();
      spools.add(spool);
      copyPart(sample, part, spool);
      parts.add(sample.over(spool));
    }
  }

  /** The hit ratio alone, from a run of the sample that counted hits by object. */
  double hitRatio(Run run) {
    return Math.max(0, Math.min(1, estimate(run, slope(run), expectedRequests)));
  }

  Interval interval(Setup setup, Run run) {
    double slope = slope(run);
    Setup smaller = setup.scaled(rate / PARTS);
    double[] replicates = new double[PARTS];
    for (int part = 0; part < PARTS; part++) {
      Run partRun = parts.get(part).run(smaller, false, count -> {});
      // A sample of every key has no error, which this factor allows for.
      replicates[part] = Math.sqrt(1 - rate) * estimate(partRun, slope, expectedRequests / PARTS);
    }
    return Interval.ofReplicates(hitRatio(run), replicates);
  }

  @Override
  public void close() {
    parts.forEach(SpooledReplay::close);
    spools.forEach(Spool::close);
  }

  private static double estimate(Run run, double slope, double expectedRequests) {
    double requests = (double) Arrays.stream(run.stretches().requests()).sum();
    double misses = requests - (double) Arrays.stream(run.stretches().hits()).sum();
    return 1 - (misses - slope * (requests - expectedRequests)) / expectedRequests;
  }

  private double slope(Run run) {
    ObjectCounts hits = Objects.requireNonNull(run.hits());
    double products = 0;
    double squares = 0;
    for (int id = 0; id < objects; id++) {
      double requests = (double) demand.get(id);
      products += requests * (requests - (double) hits.get(id));
      squares += requests * requests;
    }
    return products / squares;
  }

  private static void copyPart(SpooledReplay sample, int part, Spool target) {
    sample
        .requests()
        .scan(
            (ids, count) -> {
              int[] kept =
                  Arrays.stream(ids, 0, count)
                      .filter(id -> Math.floorMod(Randomness.mix(id), PARTS) == part)
                      .toArray();
              target.append(kept, kept.length);
            });
  }
}
