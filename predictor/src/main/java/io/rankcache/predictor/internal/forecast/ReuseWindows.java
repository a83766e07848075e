package io.rankcache.predictor.internal.forecast;

import io.rankcache.predictor.internal.math.Numerics;

/**
 * The longest gap that still hits in an LRU cache, its <em>window</em>, at each point of a trace.
 *
 * <p>A request at position s is the first for its object since position τ exactly if its gap
 * exceeds s − τ. Summing that chance over s, from the histogram of the stretch that contains s,
 * counts the distinct objects since τ. The object requested at τ is evicted where they fill the
 * cache: its <em>exit</em>. Exits are computed for a few hundred positions, the <em>knots</em>, and
 * interpolated. So a window may span several phases, and a cold start needs no special case.
 */
final class ReuseWindows {
  private static final int SAMPLES_IN_STRETCH = 4;

  /** Keeps a footprint that equals the capacity from exceeding it by rounding. */
  private static final double SLACK = 1 + 1e-12;

  private final GapTable load;
  private final GapShape shape;
  private final double capacity;

  private final double[] entries;
  private final double[] exits;
  private int knots;

  /** Finds the windows for a capacity in the same unit as {@code load}: entries or bytes. */
  ReuseWindows(GapTable load, double capacity) {
    this.load = load;
    this.shape = load.shape();
    this.capacity = capacity * SLACK;
    entries = new double[2 * shape.stretches() + 1];
    exits = new double[entries.length];
    for (int stretch = 0; stretch < shape.stretches(); stretch++) {
      double start = shape.start(stretch);
      double end = shape.start(stretch + 1);
      double exit = findExit(stretch);
      addKnot(start, exit);
      if (exit < end) {
        addKnot(end - (exit - start), end);
      }
    }
    double length = shape.start(shape.stretches());
    addKnot(length, length + exits[knots - 1] - entries[knots - 1]);
  }

  /** The weight of all requests that hit. */
  double hits(GapTable table) {
    return hits(table, 1);
  }

  /** The weight of the requests that would hit if every window were {@code scale} times as long. */
  double hits(GapTable table, double scale) {
    double hits = 0;
    for (int stretch = 0; stretch < shape.stretches(); stretch++) {
      hits += hits(table, stretch, scale);
    }
    return hits;
  }

  double hits(GapTable table, int stretch, double scale) {
    double length = shape.length(stretch);
    int samples = (int) Math.min(SAMPLES_IN_STRETCH, length);
    double hits = 0;
    for (int sample = 0; sample < samples; sample++) {
      double position = shape.start(stretch) + Math.floor((sample + 0.5) * length / samples);
      hits += table.within(stretch, scale * window(position));
    }
    return hits / samples;
  }

  /**
   * Sums the changes in hits between neighbouring stretches, less √length for noise, wherever the
   * window exceeds half a stretch. A large sum means that traffic changes too fast for the profile.
   */
  double jumps(GapTable table) {
    double jumps = 0;
    double previous = hits(table, 0, 1);
    for (int stretch = 1; stretch < shape.stretches() - 1; stretch++) {
      double hits = hits(table, stretch, 1);
      double length = shape.length(stretch);
      if (window(shape.middle(stretch)) > length / 2) {
        jumps += Math.max(0, Math.abs(hits - previous) - Math.sqrt(length));
      }
      previous = hits;
    }
    return jumps;
  }

  /** The longest gap that hits at a position: infinite until the first eviction. */
  double window(double position) {
    int after = firstAtLeast(exits, position);
    if (after == 0) {
      return Double.POSITIVE_INFINITY;
    }
    boolean adjacent = shape.length(0) == 1;
    return position - (adjacent ? entries[after] : interpolate(exits, entries, after, position));
  }

  /** When an object requested at a position leaves, if it is not requested again. */
  double exit(double position) {
    int after = firstAtLeast(entries, position);
    return after == 0 ? exits[0] : interpolate(entries, exits, after, position);
  }

  private double findExit(int from) {
    double origin = shape.start(from);
    double held = 0;
    for (int stretch = from; ; stretch++) {
      double near = shape.start(stretch) - origin;
      double far = shape.start(stretch + 1) - origin;
      double before = held - load.footprint(stretch, near);
      held = before + load.footprint(stretch, far);
      if (held > capacity) {
        return origin + solve(stretch, capacity - before, near, far);
      }
      if (stretch == shape.stretches() - 1) {
        // The trace ends before the cache fills, so extrapolate from the last stretch's traffic.
        return origin + solve(stretch, capacity - before, far, far + shape.start(stretch + 1));
      }
    }
  }

  /**
   * The longest window between the bounds whose footprint is within the limit. A footprint is
   * linear between whole numbers.
   */
  private double solve(int stretch, double limit, double low, double high) {
    for (int step = 0; step < Long.SIZE && high - low > 1; step++) {
      double middle = Math.floor((low + high) / 2);
      if (load.footprint(stretch, middle) <= limit) {
        low = middle;
      } else {
        high = middle;
      }
    }
    double atLow = load.footprint(stretch, low);
    double atHigh = load.footprint(stretch, high);
    if (atHigh <= limit) {
      return high;
    }
    return atLow >= limit ? low : low + (high - low) * (limit - atLow) / (atHigh - atLow);
  }

  private void addKnot(double entry, double exit) {
    entries[knots] = entry;
    exits[knots] = knots == 0 ? exit : Math.max(exit, exits[knots - 1]);
    knots++;
  }

  /** The first knot whose value is at least the key. The key must not exceed the last value. */
  private int firstAtLeast(double[] values, double key) {
    return Numerics.firstIndex(knots - 1, knot -> values[knot] >= key);
  }

  private static double interpolate(double[] from, double[] to, int after, double value) {
    double share = (value - from[after - 1]) / (from[after] - from[after - 1]);
    return to[after - 1] + share * (to[after] - to[after - 1]);
  }
}
