package io.rankcache.predictor.internal.lifetime;

import io.rankcache.predictor.internal.math.Numerics;
import io.rankcache.predictor.internal.stationary.RateTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/**
 * Objects whose request rates differ by at most 6%, and whose invalidation rates by at most 12%.
 * Their mean rates stand for them all, so a search takes the same time for any number of objects.
 */
final class RateClass {
  private static final int RATE_BITS = 4;
  private static final int INVALIDATION_BITS = 3;

  /** A class's total objects or bytes, and its mean rates weighted by objects or by bytes. */
  static final class Mean {
    double weight;
    double rate;
    double invalidations;

    /** Keeps running means, since a sum of rates could overflow. */
    private void add(double more, double itsRate, double itsInvalidations) {
      if (more > 0) {
        weight += more;
        double share = more / weight;
        rate += (itsRate - rate) * share;
        invalidations += (itsInvalidations - invalidations) * share;
      }
    }

    double hitProbability(Residence residence) {
      return weight == 0 ? 0 : residence.hitProbability(rate, invalidations);
    }
  }

  final Mean byObject = new Mean();
  final Mean byByte = new Mean();
  double squaredBytes;

  /** Sorts the chosen groups into classes. */
  static List<RateClass> of(
      RateTable rates, IntToDoubleFunction invalidations, IntPredicate chosen) {
    Map<Long, RateClass> classes = new HashMap<>();
    for (int group = 0; group < rates.groups(); group++) {
      if (rates.isRequested(group) && chosen.test(group)) {
        double rate = rates.rate(group);
        double invalidated = Math.abs(invalidations.applyAsDouble(group));
        long key =
            Numerics.bin(rate, RATE_BITS) * 1_000_003L
                + Numerics.bin(invalidated, INVALIDATION_BITS);
        RateClass objects = classes.computeIfAbsent(key, unused -> new RateClass());
        double count = (double) rates.count(group);
        double size = rates.hasSizes() ? (double) rates.size(group) : 0;
        objects.byObject.add(count, rate, invalidated);
        objects.byByte.add(count * size, rate, invalidated);
        objects.squaredBytes += count * size * size;
      }
    }
    return List.copyOf(classes.values());
  }
}
