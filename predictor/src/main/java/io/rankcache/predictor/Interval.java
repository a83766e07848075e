package io.rankcache.predictor;

import java.util.Arrays;
import org.hipparchus.distribution.continuous.TDistribution;

/**
 * A 95% confidence interval for a hit ratio.
 *
 * @param low at least 0
 * @param high at most 1
 */
public record Interval(double low, double high) {
  /** Few enough that a batch outlasts most bursts, and enough to estimate their spread. */
  private static final int BATCHES = 20;

  private static final double NORMAL_QUANTILE = 1.959963984540054;

  /**
   * The interval for the hit ratio of a run, by batch means. Hits come in bursts, so the spread
   * between long batches of the run is used, and not that of independent trials. The result is
   * never narrower than Wilson's interval for independent trials.
   *
   * @param hits the hits in each of the run's consecutive stretches
   * @param requests the requests in each, which are about equal
   * @throws IllegalArgumentException if the lengths differ or there is no request
   */
  public static Interval ofRun(long[] hits, long[] requests) {
    double total = (double) Arrays.stream(requests).sum();
    if (hits.length != requests.length || total <= 0) {
      throw new IllegalArgumentException("each stretch needs its hits and its requests");
    }
    double ratio = (double) Arrays.stream(hits).sum() / total;
    double[] batchRatios = new double[Math.min(BATCHES, hits.length)];
    for (int i = 0; i < hits.length; i++) {
      int batch = (int) ((long) i * batchRatios.length / hits.length);
      batchRatios[batch] += ((double) hits[i] - ratio * (double) requests[i]) / total;
    }
    Arrays.setAll(batchRatios, batch -> ratio + batchRatios[batch] * batchRatios.length);
    Interval independent = wilson(ratio, total);
    if (batchRatios.length == 1) {
      return independent;
    }
    Interval batched = ofReplicates(ratio, batchRatios);
    return new Interval(
        Math.min(batched.low, independent.low), Math.max(batched.high, independent.high));
  }

  /**
   * Student's interval round an estimate that pools independent replicates of equal weight.
   *
   * @throws IllegalArgumentException if there are fewer than two replicates
   */
  public static Interval ofReplicates(double estimate, double[] replicates) {
    int count = replicates.length;
    if (count < 2) {
      throw new IllegalArgumentException("an interval needs at least two replicates");
    }
    double mean = Arrays.stream(replicates).sum() / count;
    double squares = Arrays.stream(replicates).map(value -> (value - mean) * (value - mean)).sum();
    double quantile = new TDistribution(count - 1).inverseCumulativeProbability(0.975);
    double margin = quantile * Math.sqrt(squares / (count - 1) / count);
    return new Interval(Math.max(0, estimate - margin), Math.min(1, estimate + margin));
  }

  /** Whether the ratio lies within the interval. */
  public boolean contains(double ratio) {
    return low <= ratio && ratio <= high;
  }

  private static Interval wilson(double ratio, double trials) {
    double pull = NORMAL_QUANTILE * NORMAL_QUANTILE / trials;
    double centre = (ratio + pull / 2) / (1 + pull);
    double margin = Math.sqrt(pull * ratio * (1 - ratio) + pull * pull / 4) / (1 + pull);
    return new Interval(Math.max(0, centre - margin), Math.min(1, centre + margin));
  }
}
