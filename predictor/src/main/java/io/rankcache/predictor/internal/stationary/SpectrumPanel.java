package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.Arrays;

/**
 * The objects whose rates lie within a factor of 1.5. While they have few distinct rates, those are
 * the nodes. Otherwise the nodes are Chebyshev points, weighted so that they sum any polynomial of
 * degree 15 as the objects do; for the models' functions that is right to rounding error.
 *
 * <p>Call {@link #survey} for every rate, and only then {@link #add} for every group.
 */
final class SpectrumPanel {
  private static final int POINTS = 16;

  /**
   * A panel with more distinct rates is interpolated. Interpolation is poor only near z = −1 in
   * {@link Occupancy}, and with this many objects the Fourier terms there are negligible.
   */
  private static final int MAX_DISTINCT = 32;

  /** The Chebyshev polynomials, by point and then by degree. */
  private static final double[][] CHEBYSHEV = new double[POINTS][POINTS];

  private static final double[] BARYCENTRIC = new double[POINTS];

  static {
    for (int point = 0; point < POINTS; point++) {
      double angle = Math.PI * (point + 0.5) / POINTS;
      Arrays.setAll(CHEBYSHEV[point], degree -> Math.cos(degree * angle));
      BARYCENTRIC[point] = point % 2 == 0 ? Math.sin(angle) : -Math.sin(angle);
    }
  }

  private final double[] distinctRates = new double[MAX_DISTINCT];

  /** The object count at each distinct rate, or in a crowded panel each Chebyshev moment. */
  private final double[] objectSums = new double[MAX_DISTINCT];

  private final double[] byteSums = new double[MAX_DISTINCT];
  private int distinct;
  private boolean crowded;
  private double low = Double.MAX_VALUE;
  private double high;
  private long objects;

  void survey(double rate) {
    low = rate < low ? rate : low;
    high = rate > high ? rate : high;
    int found = crowded ? 0 : find(rate);
    if (found >= 0) {
      return;
    }
    crowded = distinct == MAX_DISTINCT;
    if (!crowded) {
      int place = -found - 1;
      System.arraycopy(distinctRates, place, distinctRates, place + 1, distinct++ - place);
      distinctRates[place] = rate;
    }
  }

  void add(double rate, long count, long size) {
    objects += count;
    double bytes = (double) count * (double) size;
    if (crowded) {
      addMoments(objectSums, position(rate), (double) count);
      if (size > 0) {
        addMoments(byteSums, position(rate), bytes);
      }
    } else {
      int point = find(rate);
      objectSums[point] += (double) count;
      byteSums[point] += bytes;
    }
  }

  /** Adds amount·T_k(x) to moment k. Even and odd k recur separately, so the CPU overlaps them. */
  private static void addMoments(double[] moments, double x, double amount) {
    double twiceSecond = 4 * x * x - 2;
    double even = amount;
    double odd = amount * x;
    double evenBefore = amount * twiceSecond / 2;
    double oddBefore = odd;
    for (int degree = 0; degree < POINTS; degree += 2) {
      moments[degree] += even;
      moments[degree + 1] += odd;
      double nextEven = twiceSecond * even - evenBefore;
      double nextOdd = twiceSecond * odd - oddBefore;
      evenBefore = even;
      oddBefore = odd;
      even = nextEven;
      odd = nextOdd;
    }
  }

  int nodes() {
    return crowded ? POINTS : distinct;
  }

  long objects() {
    return objects;
  }

  double logRate(int point, double unit) {
    if (!crowded) {
      return Numerics.logRatio(distinctRates[point], unit);
    }
    double fraction = (CHEBYSHEV[point][1] + 1) / 2;
    return Numerics.logRatio(low, unit) + Math.log1p((high - low) / low * fraction);
  }

  double weight(int point) {
    return amountAt(objectSums, point);
  }

  double bytes(int point) {
    return amountAt(byteSums, point);
  }

  private double amountAt(double[] sums, int point) {
    if (!crowded) {
      return sums[point];
    }
    double amount = sums[0];
    for (int degree = 1; degree < POINTS; degree++) {
      amount += 2 * sums[degree] * CHEBYSHEV[point][degree];
    }
    return amount / POINTS;
  }

  /** The value at a surveyed rate, from the values at this panel's nodes. */
  double interpolate(double[] values, int firstNode, double rate) {
    if (!crowded) {
      return values[firstNode + find(rate)];
    }
    double x = position(rate);
    double sum = 0;
    double total = 0;
    for (int point = 0; point < POINTS; point++) {
      double distance = x - CHEBYSHEV[point][1];
      if (distance == 0) {
        return values[firstNode + point];
      }
      double weight = BARYCENTRIC[point] / distance;
      sum += weight * values[firstNode + point];
      total += weight;
    }
    return sum / total;
  }

  private int find(double rate) {
    return Arrays.binarySearch(distinctRates, 0, distinct, rate);
  }

  private double position(double rate) {
    return (rate - low) / (high - low) * 2 - 1;
  }
}
