package io.rankcache.predictor.internal.profile;

import java.util.function.DoubleUnaryOperator;
import org.hipparchus.analysis.integration.gauss.GaussIntegrator;
import org.hipparchus.analysis.integration.gauss.GaussIntegratorFactory;
import org.hipparchus.special.Erf;
import org.hipparchus.special.Gamma;

/** Objects whose request counts are Poisson, with mean λ(i) = C · i^−α at rank i. */
final class ZipfLaw {
  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(12, 0, 1);

  /** Ranks are summed in bands whose width is this share of the rank, and at least 1. */
  private static final double BAND = 0.03;

  /** An integrand is ignored once its logarithm is this far below its peak. */
  private static final double NEGLIGIBLE = 16;

  private static final double NEARLY_NORMAL = 1000;

  private final double exponent;
  private final long skipped;
  private final double population;
  private final double logScale;

  /** The law in which the ranks after the first {@code skipped} expect so many requests in all. */
  ZipfLaw(double exponent, long skipped, double population, double requests) {
    this.exponent = exponent;
    this.skipped = skipped;
    this.population = population;
    logScale = Math.log(requests / sum(skipped, 0, mean -> mean));
  }

  double population() {
    return population;
  }

  /** The expected objects after a rank that are requested at all. */
  double seenAfter(long rank) {
    return sum(rank, logScale, mean -> -Math.expm1(-mean));
  }

  /** The expected objects with at least {@code count} requests. */
  double objectsReaching(double count) {
    return sum(skipped, logScale, mean -> chanceOfAtLeast(count, mean));
  }

  /** The expected requests for the objects that have at least {@code count}. */
  double requestsReaching(double count) {
    return sum(skipped, logScale, mean -> mean * chanceOfAtLeast(count - 1, mean));
  }

  /** ln(count! × the chance that the object of a rank has this count). */
  double logChance(double count, long rank) {
    return logChanceAt(count, Math.log((double) rank));
  }

  /** ln(count! × the expected objects after a rank that have this count). */
  double logExpectedAfter(double count, long rank) {
    double first = Math.log((double) rank + 0.5);
    double last = Math.log(population + 0.5);
    // Over u = ln(rank) the integrand is log-concave, and peaks where λ = count − 1/α.
    double peak =
        count * exponent > 1 ? (logScale - Math.log(count - 1 / exponent)) / exponent : last;
    peak = Math.max(first, Math.min(last, peak));
    double top = logChanceAt(count, peak) + peak;
    DoubleUnaryOperator fall = u -> top - logChanceAt(count, u) - u;
    double mean = Math.exp(logScale - exponent * peak);
    double step = 1 / (1 + exponent * (Math.abs(count - mean) + Math.sqrt(mean)));
    return top
        + Math.log(flank(fall, peak, first - peak, step) + flank(fall, peak, last - peak, step));
  }

  /** Integrates e^−fall from the peak for a signed distance, or until it is negligible. */
  private static double flank(DoubleUnaryOperator fall, double peak, double distance, double step) {
    double direction = Math.signum(distance);
    double reach = step;
    while (reach < Math.abs(distance)
        && fall.applyAsDouble(peak + direction * reach) < NEGLIGIBLE) {
      reach *= 2;
    }
    double width = Math.min(reach, Math.abs(distance));
    // The fall is never negative, but at vast counts rounding could make it seem so.
    return width
        * RULE.integrate(
            x -> Math.exp(-Math.max(0, fall.applyAsDouble(peak + direction * width * x))));
  }

  private double logChanceAt(double count, double logRank) {
    double logMean = logScale - exponent * logRank;
    return count * logMean - Math.exp(logMean);
  }

  /** Sums a function of the mean count over the ranks after one. */
  private double sum(long after, double logOfScale, DoubleUnaryOperator term) {
    double sum = 0;
    for (double done = (double) after; done < population; ) {
      double width = Math.min(population - done, Math.max(1, Math.floor(done * BAND)));
      double rank = done + (width + 1) / 2;
      sum += width * term.applyAsDouble(Math.exp(logOfScale - exponent * Math.log(rank)));
      done = width == population - done ? population : done + width;
    }
    return sum;
  }

  private static double chanceOfAtLeast(double count, double mean) {
    if (count < 1) {
      return 1;
    }
    double deviations = (count - 0.5 - mean) / Math.sqrt(Math.max(count, mean));
    if (Math.abs(deviations) > 8) {
      return deviations < 0 ? 1 : 0;
    }
    return count > NEARLY_NORMAL
        ? Erf.erfc(deviations / Math.sqrt(2)) / 2
        : Gamma.regularizedGammaP(count, mean);
  }
}
