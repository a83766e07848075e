package io.rankcache.predictor.internal.math;

import java.util.function.DoublePredicate;
import java.util.function.IntPredicate;
import org.hipparchus.util.FastMath;

/** Arithmetic that holds over the whole range of {@code double}. */
public final class Numerics {
  private static final int SUBNORMAL_SHIFT = 64;
  private static final int BISECTIONS = 60;

  private Numerics() {}

  /** Trims what rounding has pushed outside [0, 1]. NaN stays NaN. */
  public static double probability(double value) {
    return Math.max(0, Math.min(1, value));
  }

  /** log(a / b), even where the quotient is out of range. */
  public static double logRatio(double a, double b) {
    double ratio = a / b;
    return ratio >= Double.MIN_NORMAL && ratio <= Double.MAX_VALUE
        ? Math.log(ratio)
        : Math.log(a) - Math.log(b);
  }

  /** log(e^a + e^b). */
  public static double logSum(double a, double b) {
    double high = Math.max(a, b);
    return Double.isInfinite(high) ? high : high + FastMath.log1p(Math.exp(Math.min(a, b) - high));
  }

  /** The chance of at least one Poisson arrival, given the logarithm of their mean number. */
  public static double arrived(double logMean) {
    return -FastMath.expm1(-Math.exp(logMean));
  }

  /** The index of a positive value's bin, on a logarithmic scale with 2^bits bins per doubling. */
  public static int bin(double value, int bits) {
    return value >= Double.MIN_NORMAL
        ? (int) (Double.doubleToRawLongBits(value) >>> (52 - bits)) + (SUBNORMAL_SHIFT << bits)
        : (int) (Double.doubleToRawLongBits(Math.scalb(value, SUBNORMAL_SHIFT)) >>> (52 - bits));
  }

  /** Binary search: the first index below {@code end} where the condition holds, or {@code end}. */
  public static int firstIndex(int end, IntPredicate condition) {
    int low = 0;
    int high = end;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (condition.test(middle)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /** Bisects for where a condition turns from false to true; gives an endpoint if it never does. */
  public static double turningPoint(double from, double to, DoublePredicate condition) {
    double low = from;
    double high = to;
    for (int step = 0; step < BISECTIONS; step++) {
      double middle = (low + high) / 2;
      if (condition.test(middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }
}
