package io.rankcache.replay;

import io.rankcache.predictor.Interval;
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
 * for the whole trace.
 */
public final class Observed {

  /** A run of consecutive counted requests, and how many of them hit. */
  public record Stretch(long requests, long hits) {}

  record ByObject(ObjectCounts requests, ObjectCounts hits) {}

  private record Estimate(double hitRatio, double low, double high) implements Serializable {}

  /** The form in which another process returns it: all but the counts by object. */
  static final class Sent implements Serializable {
    private static final long serialVersionUID = 1;

    private final long[] hits;
    private final long[] requests;
    private final double byteHitRatio;
    private final @Nullable Estimate estimate;

    private Sent(Observed observed) {
      hits = observed.stretchHits;
      requests = observed.stretchRequests;
      byteHitRatio = observed.byteHitRatio.orElse(Double.NaN);
      estimate = observed.estimate;
    }

    Observed received() {
      OptionalDouble bytes =
          Double.isNaN(byteHitRatio) ? OptionalDouble.empty() : OptionalDouble.of(byteHitRatio);
      return new Observed(hits, requests, bytes, null, estimate);
    }
  }

  private final long[] stretchHits;
  private final long[] stretchRequests;
  private final OptionalDouble byteHitRatio;
  private final @Nullable ByObject byObject;
  private final @Nullable Estimate estimate;

  private Observed(
      long[] stretchHits,
      long[] stretchRequests,
      OptionalDouble byteHitRatio,
      @Nullable ByObject byObject,
      @Nullable Estimate estimate) {
    this.stretchHits = stretchHits;
    this.stretchRequests = stretchRequests;
    this.byteHitRatio = byteHitRatio;
    this.byObject = byObject;
    this.estimate = estimate;
  }

  static Observed counted(
      Stretches stretches, OptionalDouble byteHitRatio, @Nullable ByObject byObject) {
    return new Observed(stretches.hits(), stretches.requests(), byteHitRatio, byObject, null);
  }

  /** The same counts, standing for a larger trace. Missed bytes are corrected as misses were. */
  Observed estimating(double hitRatio, Interval interval) {
    OptionalDouble bytes = byteHitRatio;
    if (bytes.isPresent() && hits() < requests()) {
      double correction = (1 - hitRatio) / (1 - hitRatio());
      bytes = OptionalDouble.of(Math.max(0, 1 - correction * (1 - bytes.getAsDouble())));
    }
    return new Observed(
        stretchHits,
        stretchRequests,
        bytes,
        byObject,
        new Estimate(hitRatio, interval.low(), interval.high()));
  }

  Sent sent() {
    return new Sent(this);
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
    return byObject().requests.get(object);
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
    return byObject().hits.get(object);
  }

  /** The share of requests that hit. */
  public double hitRatio() {
    return estimate != null ? estimate.hitRatio : (double) hits() / (double) requests();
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
    return byteHitRatio;
  }

  /**
   * How far the hit ratio may move on more traffic of the same kind, allowing for bursts. For a
   * sample, it is where the whole trace's hit ratio lies.
   */
  public Interval interval() {
    return estimate != null
        ? new Interval(estimate.low, estimate.high)
        : Interval.ofRun(stretchHits, stretchRequests);
  }

  /** The counted requests in order, in at most 512 stretches that are equal but for the last. */
  public List<Stretch> stretches() {
    return IntStream.range(0, stretchHits.length)
        .mapToObj(i -> new Stretch(stretchRequests[i], stretchHits[i]))
        .toList();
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
