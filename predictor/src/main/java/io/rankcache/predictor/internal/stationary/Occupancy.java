package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.util.FastMath;

/**
 * The distribution of the number of objects present, when each is present independently with its
 * own probability q (a Poisson binomial distribution).
 *
 * <p>Its characteristic function is ∏ (1 + q(z − 1)), with z = e^(iθ). Except with probability
 * e^−36, the count lies in a window of some 17 standard deviations, so a discrete Fourier sum of
 * that length inverts it, and at most about 50 terms matter for any number of objects. The nodes
 * before {@code pivot} are usually present, so their absences are counted instead, which keeps full
 * precision when nearly all of a great many objects are present.
 */
final class Occupancy {
  private static final double LOG_NEGLIGIBLE = 36;
  private static final double CERTAIN_ODDS = 1e60;
  private static final double SERIES_RADIUS = 0.1;
  private static final int SERIES_TERMS = 16;

  private final Spectrum spectrum;
  private final int from;
  private final int pivot;
  private final int to;
  private final double[] present;
  private final double[] absent;

  /** The number of objects at the nodes before the pivot. Counts are offsets from this number. */
  private final long base;

  private final double drift;
  private final double variance;

  /** {@code odds} maps an object's log request share to q / (1 − q), and must be increasing. */
  Occupancy(Spectrum spectrum, DoubleUnaryOperator odds) {
    this.spectrum = spectrum;
    int pivotPanel = firstPanelBelow(spectrum, odds, 1);
    base = spectrum.objectsBefore(pivotPanel);
    from = spectrum.firstNode(firstPanelBelow(spectrum, odds, CERTAIN_ODDS));
    pivot = spectrum.firstNode(pivotPanel);
    to = spectrum.firstNode(firstPanelBelow(spectrum, odds, 1 / CERTAIN_ODDS));
    present = new double[to - from];
    absent = new double[to - from];
    double mean = 0;
    double spread = 0;
    for (int node = from; node < to; node++) {
      double ratio = odds.applyAsDouble(spectrum.logShare(node));
      present[node - from] = 1 / (1 + 1 / ratio);
      absent[node - from] = 1 / (1 + ratio);
      mean += spectrum.weight(node) * (node < pivot ? -absent(node) : present(node));
      spread += spectrum.weight(node) * present(node) * absent(node);
    }
    drift = mean;
    variance = Math.max(0, spread);
  }

  private static int firstPanelBelow(Spectrum spectrum, DoubleUnaryOperator odds, double limit) {
    return Numerics.firstIndex(
        spectrum.panels(),
        panel -> odds.applyAsDouble(spectrum.logShare(spectrum.firstNode(panel))) < limit);
  }

  /** The first node that is not as good as certain to be present. */
  int from() {
    return from;
  }

  /** The first node that is as good as certain to be absent. */
  int to() {
    return to;
  }

  double present(int node) {
    return node < from ? 1 : node < to ? present[node - from] : 0;
  }

  double absent(int node) {
    return node < from ? 0 : node < to ? absent[node - from] : 1;
  }

  /** The mean number of objects present, minus {@code count}. */
  double excessOver(long count) {
    return (double) (base - count) + drift;
  }

  OccupancyEvent exactly(long count) {
    return between(count, count);
  }

  OccupancyEvent atMost(long count) {
    return between(0, count);
  }

  private OccupancyEvent between(long least, long most) {
    // Bernstein's inequality gives the window's radius; the + 2 allows for leaving an object out.
    double third = LOG_NEGLIGIBLE / 3;
    double reach = third + Math.sqrt(third * third + 2 * LOG_NEGLIGIBLE * variance) + 2;
    long radius = (long) Math.ceil(reach);
    long centre = Math.round(drift);
    long low = Math.max(least - base, centre - radius);
    long high = Math.min(most - base, centre + radius);
    // An odd length avoids z = −1, where the factor of an object with q = 1/2 is zero.
    double length = (double) (2 * radius + 1);
    double width = (double) Math.max(0, high - low + 1);
    int terms = width == 0 || width == length ? 0 : significantTerms(length, radius);
    OccupancyEvent event = new OccupancyEvent(this, width / length, terms);
    if (terms == 0) {
      return event;
    }
    Transform transform = new Transform(2 * Math.sin(Math.PI * terms / length));
    for (int term = 0; term < terms; term++) {
      double half = Math.PI * (term + 1) / length;
      double halfSine = Math.sin(half);
      double stepRe = -2 * halfSine * halfSine;
      double stepIm = Math.sin(2 * half);
      double[] log = transform.logAt(stepRe, stepIm);
      double size = 2 / length * Math.exp(log[0]) * Math.sin(width * half) / halfSine;
      double phase = log[1] - half * ((double) low + (double) high);
      event.set(term, stepRe, stepIm, size * Math.cos(phase), size * Math.sin(phase));
    }
    return event;
  }

  /** The terms worth summing, given that one at angle θ is at most exp(−(σ² − ½)(1 − cos θ)). */
  private int significantTerms(double length, long radius) {
    double halfSineSquared = LOG_NEGLIGIBLE / 2 / (variance - 0.5);
    if (halfSineSquared < 0 || halfSineSquared >= 1) {
      return (int) radius;
    }
    double terms = Math.asin(Math.sqrt(halfSineSquared)) * length / Math.PI;
    return (int) Math.min(radius, (long) terms + 1);
  }

  /**
   * The logarithm of the characteristic function. Most nodes have a small |q(z − 1)| and join one
   * power series, so that few need a logarithm at each frequency.
   */
  private final class Transform {
    private final double[] presentPowers = new double[SERIES_TERMS + 1];
    private final double[] absentPowers = new double[SERIES_TERMS + 1];
    private final int[] direct = new int[to - from];
    private int directCount;

    Transform(double longestStep) {
      for (int node = from; node < to; node++) {
        double chance = node < pivot ? absent(node) : present(node);
        if (chance * longestStep > SERIES_RADIUS) {
          direct[directCount++] = node;
          continue;
        }
        double[] powers = node < pivot ? absentPowers : presentPowers;
        double term = spectrum.weight(node) * chance;
        for (int power = 1; power <= SERIES_TERMS && Math.abs(term) > 1e-30; power++) {
          powers[power] += term;
          term *= chance;
        }
      }
    }

    /** Returns {real part, imaginary part} of the logarithm at z = 1 + stepRe + i·stepIm. */
    double[] logAt(double stepRe, double stepIm) {
      double[] log = new double[2];
      addSeries(log, presentPowers, stepRe, stepIm);
      addSeries(log, absentPowers, stepRe, -stepIm);
      for (int index = 0; index < directCount; index++) {
        int node = direct[index];
        double chance = node < pivot ? absent(node) : present(node);
        double angle = FastMath.atan2(chance * stepIm, 1 + chance * stepRe);
        double weight = spectrum.weight(node);
        log[0] += weight / 2 * FastMath.log1p(2 * present(node) * absent(node) * stepRe);
        log[1] += weight * (node < pivot ? -angle : angle);
      }
      return log;
    }

    private static void addSeries(double[] log, double[] powers, double stepRe, double stepIm) {
      double re = 0;
      double im = 0;
      for (int power = SERIES_TERMS; power >= 1; power--) {
        double inner = powers[power] / power - re;
        re = inner * stepRe + im * stepIm;
        im = inner * stepIm - im * stepRe;
      }
      log[0] += re;
      log[1] += im;
    }
  }
}
