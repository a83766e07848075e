package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Per-object results at one cache of a tree. A parent sees only its children's misses, which are
 * correlated with its own contents, so the chance of being cached is not the chance of a hit.
 */
public final class Flows {
  /** The chance that each object is in the cache. */
  final double[] held;

  /** The rate at which requests for each object reach the cache. */
  final double[] arrivals;

  /** The rate of hits on each object. */
  final double[] hits;

  Flows(int objects) {
    held = new double[objects];
    arrivals = new double[objects];
    hits = new double[objects];
  }

  double hitChance(int object) {
    return arrivals[object] > 0 ? Numerics.probability(hits[object] / arrivals[object]) : 0;
  }

  /** Whether the total request rate is far enough from underflow to compute with. */
  boolean isMeasurable() {
    return Arrays.stream(arrivals).sum() > 1e-280;
  }

  boolean agreesWith(Flows other) {
    double tolerance = 1e-10 * Arrays.stream(arrivals).sum();
    for (int object = 0; object < held.length; object++) {
      if (Math.abs(held[object] - other.held[object]) > 1e-10
          || Math.abs(arrivals[object] - other.arrivals[object]) > tolerance
          || Math.abs(hits[object] - other.hits[object]) > tolerance) {
        return false;
      }
    }
    return true;
  }

  /** The rate at which an object is requested and not found. */
  public double misses(int object) {
    return arrivals[object] * (1 - hitChance(object));
  }

  public Solution solution(Method method, long @Nullable [] sizes) {
    RateTable rates = new RateTable(arrivals, null, sizes, null);
    return Solution.summed(rates, method, this::hitChance).with(method, object -> held[object]);
  }
}
