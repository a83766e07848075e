package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import io.rankcache.predictor.internal.math.Quadrature;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.util.FastMath;

/** Exact hit probabilities under LRU and kRU, for each node of a {@link Spectrum}. */
final class LruModel {
  private static final double NEGLIGIBLE = 1e-13;

  /** The lower limit of log t: a time so short that it almost surely has no request. */
  static final double EARLIEST = -35;

  private LruModel() {}

  /** The upper limit of log t: a time in which every object is almost surely requested. */
  static double latest(Spectrum spectrum) {
    return 5 - spectrum.lowestLogShare();
  }

  /** Below its top K ranks, which are an LRU cache, kRU holds a uniform sample of the rest. */
  static double[] kru(Spectrum spectrum, long victimRank, long capacity) {
    double sampled = (double) (capacity - victimRank) / (double) (spectrum.objects() - victimRank);
    return Arrays.stream(lru(spectrum, victimRank)).map(top -> top + (1 - top) * sampled).toArray();
  }

  /**
   * h = ∫ λ e^(−λt) P(fewer than B other objects were requested in the last t) dt, for B &lt; N.
   * The probability falls from 1 to 0 within one band of log t, and below it the integral is
   * elementary. Adaptive Gauss–Legendre panels cover the band.
   */
  static double[] lru(Spectrum spectrum, long capacity) {
    if (capacity == 1) {
      return spectrum.atNodes(node -> Math.exp(spectrum.logShare(node)));
    }
    DoubleUnaryOperator unfilled =
        logTime -> requestedWithin(spectrum, logTime).atMost(capacity - 1).probability();
    double latest = latest(spectrum);
    double start =
        Numerics.turningPoint(EARLIEST, latest, at -> unfilled.applyAsDouble(at) < 1 - NEGLIGIBLE);
    double end =
        Numerics.turningPoint(start, latest, at -> unfilled.applyAsDouble(at) < NEGLIGIBLE);
    double[] hits = spectrum.atNodes(node -> Numerics.arrived(spectrum.logShare(node) + start));
    Quadrature.add(
        (logTime, values) -> {
          Occupancy requested = requestedWithin(spectrum, logTime);
          OccupancyEvent hasRoom = requested.atMost(capacity - 1);
          for (int node = requested.from(); node < requested.to(); node++) {
            double requests = Math.exp(spectrum.logShare(node) + logTime);
            values[node] = requests * requested.absent(node) * hasRoom.without(node);
          }
        },
        start,
        end,
        hits);
    return hits;
  }

  /** The number of distinct objects that are requested within a time. */
  static Occupancy requestedWithin(Spectrum spectrum, double logTime) {
    return new Occupancy(spectrum, logShare -> FastMath.expm1(Math.exp(logShare + logTime)));
  }
}
