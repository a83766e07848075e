package io.rankcache.predictor.internal.profile;

import io.rankcache.predictor.ZipfFit;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Fits a Zipf law to request counts by maximum likelihood.
 *
 * <p>Ranking objects by their observed counts mistakes luck for popularity, and leaves out those
 * never requested. So only the <em>head</em>, whose counts lie too far apart for luck to reorder
 * them, is ranked. For the rest the likelihood is that of how many objects have each count,
 * whatever their ranks. For each exponent, the population is the one that expects as many distinct
 * objects as were seen.
 */
public final class ZipfEstimator {
  private static final double MAX_EXPONENT = 16;
  private static final int MAX_HEAD = 1000;

  /** A population this many times the objects seen stands for an infinite one. */
  private static final double UNBOUNDED = 1e6;

  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  private final double samplingRate;
  private final double[] head;

  /** Rows of objects and their mean count, the most requested first. */
  private final double[][] tail;

  private final double objects;

  /**
   * How many top ranks are left out of the fit. Whether a sample caught the few most popular keys
   * is luck, so its head says little of the exponent.
   */
  private final int skipped;

  private final double requests;

  private ZipfEstimator(long[][] counts, double samplingRate, double expectedExponent) {
    this.samplingRate = samplingRate;
    double[][] groups =
        Arrays.stream(counts)
            .map(row -> new double[] {(double) row[0], (double) row[1] / (double) row[0]})
            .toArray(double[][]::new);
    objects = Arrays.stream(groups).mapToDouble(group -> group[0]).sum();
    head = takeHead(groups, expectedExponent);
    tail = Arrays.stream(groups).filter(group -> group[0] > 0).toArray(double[][]::new);
    skipped = samplingRate < 1 && objects > 2.0 * head.length ? head.length : 0;
    requests =
        Arrays.stream(head).skip(skipped).sum()
            + Arrays.stream(tail).mapToDouble(group -> group[0] * group[1]).sum();
  }

  /** Empty if the counts cannot tell one exponent from another: one object, or none repeated. */
  public static Optional<ZipfFit> fit(long[][] counts, double samplingRate) {
    boolean oneObject = counts.length == 1 && counts[0][0] == 1;
    boolean noRepeat = counts[0][0] == counts[0][1];
    if (oneObject || noRepeat) {
      return Optional.empty();
    }
    // The flatter the law, the shorter its head, so a first fit tells where the head ends.
    double rough = samplingRate < 1 ? 1 : new ZipfEstimator(counts, 1, 1).likeliestExponent();
    return Optional.of(new ZipfEstimator(counts, samplingRate, Math.min(1, rough)).fit());
  }

  /** Takes out the head: ranks i where the spacing, α · count/i, exceeds the noise, √count. */
  private static double[] takeHead(double[][] groups, double exponent) {
    double[] head = new double[MAX_HEAD];
    int rank = 0;
    for (double[] group : groups) {
      while (group[0] > 0 && rank < MAX_HEAD && rank + 1 < exponent * Math.sqrt(group[1])) {
        head[rank++] = group[1];
        group[0]--;
      }
    }
    return Arrays.copyOf(head, rank);
  }

  private ZipfFit fit() {
    double exponent = likeliestExponent();
    ZipfLaw law = law(exponent);
    return new ZipfFit(
        exponent,
        law.population() > objects * UNBOUNDED / 2
            ? OptionalLong.empty()
            : OptionalLong.of(Math.round(law.population() / samplingRate)),
        distance(law));
  }

  /** A coarse scan, in case of several peaks, then golden sections round the best. */
  private double likeliestExponent() {
    double best = 0;
    double bestLikelihood = logLikelihood(0);
    for (double exponent = 0.25; exponent < MAX_EXPONENT; exponent += scanStep(exponent)) {
      double likelihood = logLikelihood(exponent);
      if (likelihood > bestLikelihood) {
        best = exponent;
        bestLikelihood = likelihood;
      }
    }
    double outer = best + scanStep(best);
    double other = Math.max(0, best - scanStep(best));
    double inner = outer + GOLDEN * (other - outer);
    double innerLikelihood = logLikelihood(inner);
    while (Math.abs(outer - other) > 1e-4) {
      double probe = other + GOLDEN * (outer - other);
      double likelihood = logLikelihood(probe);
      if (likelihood > innerLikelihood) {
        other = inner;
        inner = probe;
        innerLikelihood = likelihood;
      } else {
        outer = other;
        other = probe;
      }
    }
    return innerLikelihood > bestLikelihood ? inner : best;
  }

  private static double scanStep(double exponent) {
    return Math.max(0.25, exponent / 4);
  }

  private double logLikelihood(double exponent) {
    ZipfLaw law = law(exponent);
    double sum = -law.seenAfter(head.length);
    for (int rank = skipped + 1; rank <= head.length; rank++) {
      sum += law.logChance(head[rank - 1], rank);
    }
    for (double[] group : tail) {
      sum += group[0] * law.logExpectedAfter(group[1], head.length);
    }
    return sum;
  }

  private ZipfLaw law(double exponent) {
    double low = objects;
    double high = objects * UNBOUNDED;
    while (high - low > 1e-7 * low) {
      double middle = Math.sqrt(low * high);
      ZipfLaw law = new ZipfLaw(exponent, skipped, middle, requests);
      if (law.seenAfter(head.length) < objects - head.length) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return new ZipfLaw(exponent, skipped, low, requests);
  }

  private double distance(ZipfLaw law) {
    double distance = 0;
    double top = head.length > 0 ? head[0] : tail[0][1];
    for (double count = 1; count < 2 * top; count = Math.ceil(count * 1.1)) {
      double observed = requestsOfTop(law.objectsReaching(count));
      distance = Math.max(distance, Math.abs(observed - law.requestsReaching(count)) / requests);
    }
    return Math.min(1, distance);
  }

  /** The requests for so many of the most requested objects, of those that the law explains. */
  private double requestsOfTop(double wanted) {
    double sum = 0;
    double left = wanted;
    for (int rank = skipped; rank < head.length && left > 0; rank++) {
      sum += Math.min(1, left--) * head[rank];
    }
    for (int group = 0; group < tail.length && left > 0; group++) {
      sum += Math.min(tail[group][0], left) * tail[group][1];
      left -= tail[group][0];
    }
    return sum;
  }
}
