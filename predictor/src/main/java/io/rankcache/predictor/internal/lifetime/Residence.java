package io.rankcache.predictor.internal.lifetime;

import org.hipparchus.util.FastMath;

/**
 * How long an entry stays in a cache: until it reaches an age, goes unrequested for too long, or is
 * removed at a random time, whichever comes first.
 *
 * <p>If the mean stay is L and requests are Poisson with rate λ, each miss is followed by λL hits,
 * so the hit probability is λL / (1 + λL). L is the integral, up to the age limit, of the chance
 * that the entry is still cached. With both an age limit and a gap limit, the textbook series for L
 * alternates in sign and loses precision, so {@link #meanStay} uses a recurrence. It agrees with
 * that series, evaluated with 150 digits, to 1e-11.
 *
 * @param maxAge in seconds, or infinite
 * @param maxGap the seconds without a request after which the entry leaves, or infinite
 * @param removalRate removals a second, to which each object adds its own invalidations
 */
record Residence(double maxAge, double maxGap, double removalRate) {
  /** With more requests or removals than this per maxGap, idle expiry is negligible (e^−40). */
  private static final double CROWDED = 40;

  /** After this many times maxGap, survival decays exponentially, to within rounding error. */
  private static final int STEPS = 12;

  private static final double NEGLIGIBLE = 1e-14;

  /** The chance that a request hits, given its object's requests and invalidations a second. */
  double hitProbability(double rate, double invalidationRate) {
    return 1 / (1 + 1 / hitsPerMiss(rate, removalRate + invalidationRate));
  }

  private double hitsPerMiss(double rate, double removals) {
    double requestsInGap = rate * maxGap;
    double removalsInGap = removals * maxGap;
    if (maxAge <= maxGap || requestsInGap > CROWDED || removalsInGap > CROWDED) {
      return rate * decayIntegral(removals, maxAge);
    }
    if (maxAge == Double.POSITIVE_INFINITY) {
      // The number of hits is geometric: they go on until a removal or a gap longer than maxGap.
      double events = requestsInGap + removalsInGap;
      double ending = removalsInGap + requestsInGap * Math.exp(-events);
      return ending == 0 ? 0 : requestsInGap * -FastMath.expm1(-events) / ending;
    }
    return requestsInGap * meanStay(requestsInGap, removalsInGap, maxAge / maxGap);
  }

  /**
   * The mean stay, with the gap limit as the unit of time.
   *
   * <p>The chance s(t) of no long gap is 1 before t = 1, drops there to 1 − e^−a for a request rate
   * a, and then follows s′(t) = −c·s(t − 1), where c = a·e^−a. So for v from 0 to 1, s(k + v) is
   * the sum over j of s(k − j)·(−cv)^j / j!. Since c is at most 1/e, these terms shrink from the
   * start and do not cancel as those of the sum over the whole age do.
   */
  private static double meanStay(double requests, double removals, double age) {
    double c = requests * Math.exp(-requests);
    int whole = (int) Math.min(STEPS, age);
    double[] survival = new double[STEPS + 1];
    survival[0] = 1;
    double[] atEnd = powers(1);
    double[] overStep = moments(removals, 1);
    double keptOverStep = Math.exp(-removals);
    double kept = 1;
    double stay = 0;
    for (int step = 0; step < whole; step++) {
      stay += kept * series(survival, step, c, overStep);
      kept *= keptOverStep;
      survival[step + 1] =
          step == 0 ? -FastMath.expm1(-requests) : series(survival, step, c, atEnd);
      if (survival[step + 1] < NEGLIGIBLE) {
        return stay;
      }
    }
    if (whole < STEPS) {
      return stay + kept * series(survival, whole, c, moments(removals, age - whole));
    }
    double decay = c * survival[STEPS - 1] / survival[STEPS];
    return stay + kept * survival[STEPS] * decayIntegral(decay + removals, age - STEPS);
  }

  /** The sum over j of {@code survival[step − j]}·(−c)^j·{@code factors[j]}. */
  private static double series(double[] survival, int step, double c, double[] factors) {
    double sum = 0;
    for (int j = step; j >= 0; j--) {
      sum = survival[step - j] * factors[j] - c * sum;
    }
    return sum;
  }

  /** v^j / j! for each j. */
  private static double[] powers(double v) {
    double[] powers = new double[STEPS + 1];
    powers[0] = 1;
    for (int j = 1; j <= STEPS; j++) {
      powers[j] = powers[j - 1] * v / j;
    }
    return powers;
  }

  /** The integral of e^(−rate·v)·v^j / j! from 0 to the width, by sums of positive terms. */
  private static double[] moments(double rate, double width) {
    double[] powers = powers(width);
    double kept = Math.exp(-rate * width);
    double[] moments = new double[STEPS];
    double term = kept * powers[STEPS];
    for (int next = STEPS + 1; term > 1e-17 * moments[STEPS - 1]; next++) {
      moments[STEPS - 1] += term;
      term *= rate * width / next;
    }
    for (int j = STEPS - 1; j > 0; j--) {
      moments[j - 1] = rate * moments[j] + kept * powers[j];
    }
    return moments;
  }

  /** The integral of e^(−rate·t) from 0 to a time that may be infinite. */
  private static double decayIntegral(double rate, double time) {
    return rate == 0 || rate * time < Double.MIN_NORMAL
        ? time
        : -FastMath.expm1(-rate * time) / rate;
  }
}
