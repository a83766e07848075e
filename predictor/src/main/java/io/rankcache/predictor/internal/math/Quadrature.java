package io.rankcache.predictor.internal.math;

import static org.hipparchus.analysis.polynomials.PolynomialsUtils.createLegendrePolynomial;

import java.util.Arrays;
import org.hipparchus.analysis.integration.gauss.GaussIntegrator;
import org.hipparchus.analysis.integration.gauss.GaussIntegratorFactory;
import org.hipparchus.analysis.polynomials.PolynomialFunction;

/** Integrates many smooth functions at once, on Gauss–Legendre panels that split where needed. */
public final class Quadrature {
  public static final int POINTS = 20;

  /** In log x, narrow enough that the points cannot miss the peak of an object's x·e^−x. */
  public static final double WIDEST_PANEL = 3;

  /**
   * A panel is split if either of its last two Legendre coefficients exceeds this. The rule is
   * exact to twice their degree, so its error is about the square of this.
   */
  private static final double TOLERANCE = 1e-8;

  private static final int MAX_SPLITS = 12;
  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(POINTS);
  private static final PolynomialFunction EVEN = createLegendrePolynomial(POINTS - 2);
  private static final PolynomialFunction ODD = createLegendrePolynomial(POINTS - 1);

  /** Several functions of one variable, evaluated together. */
  public interface Integrand {
    /** Writes each function's value into an array of zeros. */
    void evaluate(double at, double[] values);
  }

  private Quadrature() {}

  /** Adds each function's integral to its place in {@code sums}. */
  public static void add(Integrand integrand, double from, double to, double[] sums) {
    int panels = Math.max(3, (int) Math.ceil((to - from) / WIDEST_PANEL));
    double half = (to - from) / panels / 2;
    for (int panel = 0; panel < panels; panel++) {
      addPanel(integrand, from + (2 * panel + 1) * half, half, sums, MAX_SPLITS);
    }
  }

  private static void addPanel(
      Integrand integrand, double centre, double half, double[] sums, int splitsLeft) {
    double[] values = new double[sums.length];
    double[] integrals = new double[sums.length];
    double[] evenTail = new double[sums.length];
    double[] oddTail = new double[sums.length];
    for (int point = 0; point < POINTS; point++) {
      double x = RULE.getPoint(point);
      Arrays.fill(values, 0);
      integrand.evaluate(centre + half * x, values);
      double weight = half * RULE.getWeight(point);
      double even = weight * POINTS * EVEN.value(x);
      double odd = weight * POINTS * ODD.value(x);
      for (int index = 0; index < sums.length; index++) {
        integrals[index] += weight * values[index];
        evenTail[index] += even * values[index];
        oddTail[index] += odd * values[index];
      }
    }
    if (splitsLeft > 0 && (exceedsTolerance(evenTail) || exceedsTolerance(oddTail))) {
      addPanel(integrand, centre - half / 2, half / 2, sums, splitsLeft - 1);
      addPanel(integrand, centre + half / 2, half / 2, sums, splitsLeft - 1);
    } else {
      Arrays.setAll(sums, index -> sums[index] + integrals[index]);
    }
  }

  private static boolean exceedsTolerance(double[] coefficients) {
    return Arrays.stream(coefficients).anyMatch(value -> Math.abs(value) > TOLERANCE);
  }
}
