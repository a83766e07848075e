package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.stationary.IrpBand.RateClass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;

/**
 * Approximates IRP by letting each object choose its rank independently (a mean field). An object
 * of rate λ takes the a-th rank from the bottom with weight λ^a·z_a, where a = 0 means uncached.
 * Each factor z_a is solved for so that its rank holds one object on average.
 *
 * <p>Only objects in the {@link IrpBand} take part, and ranks are merged into <em>levels</em> that
 * widen away from the bottom. That leaves some tens of unknowns. Newton's method finds them,
 * starting from factors under which the likeliest state has the objects sorted by rate.
 */
final class IrpMeanField {
  /** A level spans 1/WIDENING as many ranks as lie below it, and at least one. */
  private static final int WIDENING = 6;

  private static final int MAX_ITERATIONS = 200;
  private static final double TOLERANCE = 1e-9;
  private static final double LONGEST_STEP = 8;

  private final IrpBand band;
  private final List<RateClass> classes;

  /** How many objects each level holds. Level 0 holds the uncached objects. */
  private final double[] places;

  /** The exponent of λ in each level: the mean of a over the level's ranks. */
  private final double[] exponents;

  /** The log rate at which, initially, ranks in a level and in the level below weigh the same. */
  private final double[] thresholds;

  /** The unknowns: the logarithm of each level's factor, beyond what the thresholds give it. */
  private double[] logFactors;

  private IrpMeanField(IrpBand band, long outside) {
    this.band = band;
    classes = band.classes();
    List<Long> widths = new ArrayList<>(List.of(outside));
    for (long below = 0; below < band.ranks(); below += widths.get(widths.size() - 1)) {
      widths.add(Math.min(band.ranks() - below, Math.max(1, below / WIDENING)));
    }
    places = widths.stream().mapToDouble(Long::doubleValue).toArray();
    exponents = new double[places.length];
    thresholds = new double[places.length];
    long below = outside;
    long colder = 0;
    int next = 0;
    for (int level = 1; level < places.length; level++) {
      exponents[level] = (double) (below - outside) + (places[level] + 1) / 2;
      while (colder <= below) {
        colder += classes.get(next++).objects();
      }
      thresholds[level] = classes.get(next - 1).logRate();
      below += widths.get(level);
    }
    logFactors = Arrays.stream(places).map(Math::log).toArray();
    solve();
  }

  /** Needs a capacity below the number of objects. */
  static Solution predict(RateTable rates, long capacity) {
    IrpBand band = new IrpBand(rates, capacity);
    IrpMeanField field = new IrpMeanField(band, rates.objects() - capacity);
    double[] hitsByBin = new double[IrpBand.bins()];
    Arrays.fill(hitsByBin, 1);
    for (RateClass objects : band.classes()) {
      hitsByBin[objects.bin()] = field.cached(objects.logRate());
    }
    return Solution.summed(
            rates, Method.MEAN_FIELD, group -> hitsByBin[band.binOf(rates.rate(group))])
        .with(Method.MEAN_FIELD, group -> field.hitProbability(rates.rate(group)));
  }

  private double hitProbability(double rate) {
    return band.isAlwaysCached(rate) ? 1 : cached(Math.log(band.relative(rate)));
  }

  private double cached(double logRate) {
    return Arrays.stream(choices(logRate, logFactors), 1, places.length).sum();
  }

  /** The chance that an object is in each level. */
  private double[] choices(double logRate, double[] factors) {
    // Summing outwards from the object's own level keeps the terms that matter small.
    int home = 0;
    while (home + 1 < places.length && thresholds[home + 1] <= logRate) {
      home++;
    }
    double[] chances = new double[places.length];
    for (int level = home + 1; level < places.length; level++) {
      chances[level] = chances[level - 1] + gain(level, logRate);
    }
    for (int level = home; level > 0; level--) {
      chances[level - 1] = chances[level] - gain(level, logRate);
    }
    double highest = Double.NEGATIVE_INFINITY;
    for (int level = 0; level < places.length; level++) {
      chances[level] += factors[level];
      highest = Math.max(highest, chances[level]);
    }
    double total = 0;
    for (int level = 0; level < places.length; level++) {
      double log = chances[level] - highest;
      chances[level] = log < -200 ? 0 : Math.exp(log);
      total += chances[level];
    }
    for (int level = 0; level < places.length; level++) {
      chances[level] /= total;
    }
    return chances;
  }

  private double gain(int level, double logRate) {
    return (exponents[level] - exponents[level - 1]) * (logRate - thresholds[level]);
  }

  private void solve() {
    Filling filling = new Filling(logFactors);
    for (int round = 0; round < MAX_ITERATIONS && filling.error() > TOLERANCE; round++) {
      filling = improved(filling);
    }
    logFactors = filling.factors;
  }

  private Filling improved(Filling current) {
    double[] step = current.newtonStep();
    double longest = Arrays.stream(step).map(Math::abs).max().orElseThrow();
    double length = Math.min(1, LONGEST_STEP / longest);
    for (int attempt = 0; attempt < 4; attempt++, length /= 3) {
      Filling trial = current.moved(step, length);
      if (trial.error() < current.error()) {
        return trial;
      }
    }
    // Newton failed, so divide each factor by its level's overfill: slow, but it always converges.
    return current.moved(current.logExcess, 1);
  }

  /** The expected number of objects in each level, for one trial value of the factors. */
  private final class Filling {
    private final double[] factors;
    private final double[][] chances = new double[classes.size()][];
    private final double[] filled = new double[places.length];
    private final double[] logExcess = new double[places.length];

    Filling(double[] factors) {
      this.factors = factors;
      Arrays.fill(filled, Double.MIN_NORMAL);
      for (int index = 0; index < chances.length; index++) {
        RateClass objects = classes.get(index);
        chances[index] = choices(objects.logRate(), factors);
        for (int level = 0; level < places.length; level++) {
          filled[level] += (double) objects.objects() * chances[index][level];
        }
      }
      Arrays.setAll(logExcess, level -> Math.log(filled[level] / places[level]));
    }

    double error() {
      return Math.sqrt(Arrays.stream(logExcess).map(excess -> excess * excess).sum());
    }

    Filling moved(double[] step, double length) {
      double[] moved = new double[factors.length];
      Arrays.setAll(moved, level -> factors[level] - length * step[level]);
      return new Filling(moved);
    }

    double[] newtonStep() {
      int levels = places.length;
      double[][] jacobian = new double[levels][levels];
      int widest = 0;
      for (int level = 0; level < levels; level++) {
        double[] row = jacobian[level];
        row[level] = 1 + TOLERANCE;
        for (int index = 0; index < chances.length; index++) {
          double[] chance = chances[index];
          double part = (double) classes.get(index).objects() * chance[level] / filled[level];
          for (int other = 0; part > 1e-18 && other < levels; other++) {
            row[other] -= part * chance[other];
          }
        }
        widest = places[level] > places[widest] ? level : widest;
      }
      // Only the ratios of the factors matter, and the widest level is right once the others are.
      Arrays.fill(jacobian[widest], 0);
      jacobian[widest][widest] = 1;
      ArrayRealVector excess = new ArrayRealVector(logExcess);
      excess.setEntry(widest, 0);
      DecompositionSolver solver =
          new LUDecomposition(new Array2DRowRealMatrix(jacobian, false), 1e-14).getSolver();
      return solver.isNonSingular() ? solver.solve(excess).toArray() : logExcess;
    }
  }
}
