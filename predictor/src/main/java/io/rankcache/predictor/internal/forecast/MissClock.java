package io.rankcache.predictor.internal.forecast;

import java.util.function.DoubleUnaryOperator;

/**
 * Forecasts random eviction and FIFO, under which only other objects' misses bring an entry nearer
 * to eviction.
 *
 * <p>The <em>clock</em> is the requests or bytes missed so far. A request's chance of a miss
 * depends on how far the clock moved during its gap, so each stretch is solved as a fixed point.
 */
final class MissClock {
  private static final int MAX_STEPS = 40;
  private static final double TOLERANCE = 1e-5;

  /** A policy's chances of a miss. */
  @FunctionalInterface
  interface Rule {
    /**
     * Sets the chance of a miss for each bin of repeated requests that occurs in a stretch. It is
     * called several times for each stretch in turn, and the last call has the solved clock.
     *
     * @param then for each bin, the clock just after the object's previous request
     * @param now for each bin, the clock just before the request itself
     */
    void setMissChances(int stretch, double[] then, double[] now, double[] chances);
  }

  private final GapTable load;
  private final GapTable requests;
  private final GapShape shape;
  private final Rule rule;

  /** The clock at the start of each stretch. */
  private final double[] clock;

  private final double[] then;
  private final double[] now;
  private final double[][] missChances;

  /** Runs the clock over the whole trace. */
  MissClock(GapTable load, GapTable requests, Rule rule) {
    this.requests = requests;
    this.load = load;
    this.shape = load.shape();
    this.rule = rule;
    clock = new double[shape.stretches() + 1];
    then = new double[shape.bins()];
    now = new double[shape.bins()];
    missChances = new double[shape.stretches()][shape.bins()];
    for (int stretch = 0; stretch < shape.stretches(); stretch++) {
      int current = stretch;
      double missed =
          largestFixedPoint(
              guess -> missed(current, guess), load.firsts(stretch), load.total(stretch));
      clock[stretch + 1] = clock[stretch] + missed;
    }
  }

  /** Random eviction: each eviction spares an object with chance 1 − 1/B. */
  static Rule random(double capacity, boolean inBytes) {
    double hazard = inBytes ? 1 / capacity : -Math.log1p(-1 / capacity);
    return (stretch, then, now, chances) -> {
      for (int bin = 1; bin < chances.length; bin++) {
        double evicted = now[bin] - Math.max(then[bin], capacity);
        chances[bin] = evicted <= 0 ? 0 : 1 - Math.exp(-hazard * evicted);
      }
    };
  }

  /** The weight of the requests that hit. */
  double hits(GapTable table) {
    double hits = 0;
    for (int stretch = 0; stretch < shape.stretches(); stretch++) {
      for (int bin = 1; bin < shape.bins(); bin++) {
        hits += table.weight(stretch, bin) * (1 - missChances[stretch][bin]);
      }
    }
    return hits;
  }

  /** The load that a stretch misses if the clock advances by {@code guess} during it. */
  private double missed(int stretch, double guess) {
    clock[stretch + 1] = clock[stretch] + guess;
    for (int bin = 1; bin < shape.bins(); bin++) {
      if (requests.weight(stretch, bin) > 0) {
        double position = shape.middle(stretch, bin);
        now[bin] = read(position);
        then[bin] = read(Math.max(0, position - shape.mean(bin) + 1));
      }
    }
    double[] chances = missChances[stretch];
    chances[0] = 1;
    rule.setMissChances(stretch, then, now, chances);
    double missed = 0;
    for (int bin = 0; bin < shape.bins(); bin++) {
      missed += load.weight(stretch, bin) * chances[bin];
    }
    return missed;
  }

  private double read(double position) {
    int stretch = shape.stretchAt(position);
    double share = (position - shape.start(stretch)) / shape.length(stretch);
    return clock[stretch] + share * (clock[stretch + 1] - clock[stretch]);
  }

  /**
   * Solves f(x) = x for an increasing f by the secant method from above, bisecting if a step leaves
   * the bracket. A smaller solution may exist, a full cache that never misses, but a cache that
   * starts empty does not reach it. The last call of f is at the solution.
   */
  private static double largestFixedPoint(DoubleUnaryOperator f, double low, double high) {
    double x = high;
    double excess = f.applyAsDouble(x) - x;
    double next = x + excess;
    for (int step = 0; step < MAX_STEPS && Math.abs(next - x) > TOLERANCE * x; step++) {
      double nextExcess = f.applyAsDouble(next) - next;
      if (nextExcess > 0) {
        low = next;
      } else {
        high = next;
      }
      double secant = next - nextExcess * (next - x) / (nextExcess - excess);
      x = next;
      excess = nextExcess;
      next = secant >= low && secant <= high ? secant : (low + high) / 2;
    }
    return x + excess;
  }
}
