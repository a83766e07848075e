package io.rankcache.replay;

import io.rankcache.predictor.Interval;
import io.rankcache.predictor.internal.simulation.MissCounts;
import io.rankcache.predictor.internal.simulation.ObjectCounts;
import io.rankcache.predictor.internal.simulation.Run;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What one cache did in a replay, after the warm-up. Immutable.
 *
 * <p>For a hash sample the counts are the sample's, while the ratios and the interval are estimates
 * for the whole trace. The serialized form, which Spark sends, has no figures by object and may
 * change.
 */
public final class Observed implements Serializable {

  /** A run of consecutive counted requests, and how many of them hit. */
  public record Stretch(long requests, long hits) {}

  /** Each object's counted requests and hits. */
  record ByObject(ObjectCounts requests, ObjectCounts hits) {}

  /** The whole trace's hit ratio and its interval, as a sample estimates them. */
  record Estimate(double hitRatio, double low, double high) implements Serializable {}

  private static final long serialVersionUID = 1;

  private final long[] stretchHits;
  private final long[] stretchRequests;
  private final MissCounts misses;

  /** The events whose times went back by more than a lifetime. */
  final long lateEvents;

  /** NaN if there are no sizes, or all are zero. */
  private final double byteHitRatio;

  private final transient @Nullable ByObject byObject;

  /** Null unless the trace is a sample. */
  private final @Nullable Estimate estimate;

  /** For a sample, scales the byte miss ratio by the estimated miss ratio over the counted one. */
  Observed(
      Run run,
      double countedByteHitRatio,
      @Nullable ByObject byObject,
      @Nullable Estimate estimate) {
    stretchHits = run.stretches().hits();
    stretchRequests = run.stretches().requests();
    misses = run.misses();
    lateEvents = run.lateEvents();
    this.byObject = byObject;
    this.estimate = estimate;
    double counted = (double) hits() / (double) requests();
    byteHitRatio =
        estimate != null && counted < 1
            ? Math.max(0, 1 - (1 - estimate.hitRatio()) / (1 - counted) * (1 - countedByteHitRatio))
            : countedByteHitRatio;
  }

  /** The requests that were counted. */
  public long requests() {
    return Arrays.stream(stretchRequests).sum();
  }

  /**
   * One object's counted requests.
   *
   * @throws IllegalStateException unless the study was {@linkplain Study#perObject per object}
   */
  public long requests(int object) {
    return byObject().requests().get(object);
  }

  /** The counted requests that hit. */
  public long hits() {
    return Arrays.stream(stretchHits).sum();
  }

  /**
   * One object's counted hits.
   *
   * @throws IllegalStateException unless the study was {@linkplain Study#perObject per object}
   */
  public long hits(int object) {
    return byObject().hits().get(object);
  }

  /** The counted requests that missed, by cause. */
  public Misses misses() {
    return Misses.of(misses);
  }

  /** The share of requests that hit. */
  public double hitRatio() {
    return estimate != null ? estimate.hitRatio() : (double) hits() / (double) requests();
  }

  /**
   * The share of one object's counted requests that hit; empty if it had none.
   *
   * @throws IllegalStateException unless the study was {@linkplain Study#perObject per object}
   */
  public OptionalDouble hitRatio(int object) {
    return requests(object) == 0
        ? OptionalDouble.empty()
        : OptionalDouble.of((double) hits(object) / (double) requests(object));
  }

  /** The share of requested bytes that hit; empty if there are no sizes, or all are zero. */
  public OptionalDouble byteHitRatio() {
    return Double.isNaN(byteHitRatio) ? OptionalDouble.empty() : OptionalDouble.of(byteHitRatio);
  }

  /**
   * How far the hit ratio may move on more traffic of the same kind, allowing for bursts. For a
   * sample, it is where the whole trace's hit ratio lies.
   */
  public Interval interval() {
    return estimate != null
        ? new Interval(estimate.low(), estimate.high())
        : Interval.ofRun(stretchHits, stretchRequests);
  }

  /** The counted requests in order, in at most 512 stretches that are equal but for the last. */
  public List<Stretch> stretches() {
    return IntStream.range(0, stretchHits.length)
        .mapToObj(i -> new Stretch(stretchRequests[i], stretchHits[i]))
        .toList();
  }

  /** Some misses as a share of all requests, corrected for sampling as the hit ratio is. */
  double shareOfRequests(long someMisses) {
    return someMisses == 0
        ? 0
        : (1 - hitRatio()) * (double) someMisses / (double) (requests() - hits());
  }

  private ByObject byObject() {
    if (byObject == null) {
      throw new IllegalStateException("objects were not counted; ask for Study.perObject(true)");
    }
    return byObject;
  }

  @Override
  public String toString() {
    return hits() + " hits in " + requests() + " requests";
  }
}
