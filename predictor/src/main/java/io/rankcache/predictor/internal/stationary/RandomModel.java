package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.function.DoubleUnaryOperator;

/**
 * The product-form model: the probability that a cache holds a set of B objects is proportional to
 * the product of their weights. Under random eviction and FIFO the weights are the request rates.
 *
 * <p>This equals the distribution of objects that are present independently, each with odds
 * x·weight, given that exactly B are present. Any scale x gives the same answer. We choose one that
 * puts the mean count near B, so that the condition is likely and nothing underflows.
 */
final class RandomModel {
  /** Aims the mean above B, since miss rates need a count of B + 1 to be likely too. */
  private static final double MEAN_ABOVE_CAPACITY = 0.3;

  private static final double LOG_SCALE_LIMIT = 2000;

  private final Spectrum spectrum;
  private final long capacity;
  private final double logScale;
  private final Occupancy occupancy;
  private final double full;

  /** Needs a capacity below the number of objects. */
  RandomModel(Spectrum spectrum, long capacity) {
    this(spectrum, capacity, DoubleUnaryOperator.identity());
  }

  /** {@code logWeight} maps an object's log request share to its log weight, and must increase. */
  RandomModel(Spectrum spectrum, long capacity, DoubleUnaryOperator logWeight) {
    this.spectrum = spectrum;
    this.capacity = capacity;
    logScale =
        Numerics.turningPoint(
            -LOG_SCALE_LIMIT,
            LOG_SCALE_LIMIT,
            at -> scaled(spectrum, logWeight, at).excessOver(capacity) > MEAN_ABOVE_CAPACITY);
    occupancy = scaled(spectrum, logWeight, logScale);
    full = occupancy.exactly(capacity).probability();
  }

  private static Occupancy scaled(Spectrum spectrum, DoubleUnaryOperator logWeight, double logX) {
    return new Occupancy(spectrum, logShare -> Math.exp(logWeight.applyAsDouble(logShare) + logX));
  }

  /** The hit probability at each node. */
  double[] hits() {
    OccupancyEvent oneShort = occupancy.exactly(capacity - 1);
    return spectrum.atNodes(node -> occupancy.present(node) * oneShort.without(node) / full);
  }

  /** The logarithm of the scale x. */
  double logScale() {
    return logScale;
  }

  /** The number of objects present, before conditioning on exactly B. */
  Occupancy occupancy() {
    return occupancy;
  }

  /** The chance that exactly B of the independent objects are present. */
  double full() {
    return full;
  }

  /**
   * The logarithm of the sum, over all sets of B objects, of the product of their shares and of
   * e^(−s·share) for every object outside. The weights must be share · e^(s·share).
   */
  double logNormalizer(double logS) {
    double logProduct =
        spectrum.sum(
            node -> {
              double logShare = spectrum.logShare(node);
              return Numerics.logSum(-Math.exp(logS + logShare), logScale + logShare);
            });
    return logProduct - (double) capacity * logScale + Math.log(full);
  }
}
