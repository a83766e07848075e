package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import io.rankcache.predictor.internal.math.Quadrature;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import org.hipparchus.util.ArithmeticUtils;

/**
 * Exact hit probabilities for LRU in bytes, which caches the most recent objects that fit. It
 * handles a few objects of any sizes, or more objects whose sizes are small multiples of one unit.
 */
final class SizedExact {
  static final int MAX_OBJECTS = 5000;
  static final int MAX_SUBSET_OBJECTS = 20;

  private static final double MAX_CELLS = 4e6;
  private static final double MAX_CELL_VISITS = 1.2e9;

  /** The log t at which integration starts. Two requests in a shorter time are negligible. */
  private static final double START = -14;

  /** Added to every cell, because subnormal arithmetic would be very slow. */
  private static final double FLOOR = 1e-100;

  private record Item(int group, double logShare, long size) {}

  /** The objects that fit, from hot to cold. */
  private final List<Item> items = new ArrayList<>();

  /** The log request share of all objects larger than the cache. Any one of them empties it. */
  private final double logOversized;

  private final double latest;

  /** The capacity in units of the sizes' greatest common divisor, which the items also use. */
  private final long capacity;

  SizedExact(Spectrum spectrum, RateTable rates, long bytes, IntPredicate ranked) {
    double oversized = Double.NEGATIVE_INFINITY;
    long divisor = 0;
    for (int group = 0; group < rates.groups(); group++) {
      if (!ranked.test(group)) {
        continue;
      }
      double logShare = spectrum.logShareOf(rates.rate(group));
      if (rates.size(group) > bytes) {
        oversized = Numerics.logSum(oversized, logShare + Math.log((double) rates.count(group)));
      } else {
        divisor = ArithmeticUtils.gcd(divisor, rates.size(group));
        for (long copy = 0; copy < rates.count(group); copy++) {
          items.add(new Item(group, logShare, rates.size(group)));
        }
      }
    }
    long unit = divisor == 0 ? bytes : divisor;
    items.replaceAll(item -> new Item(item.group(), item.logShare(), item.size() / unit));
    items.sort(Comparator.comparingDouble(Item::logShare).reversed());
    capacity = bytes / unit;
    logOversized = oversized;
    latest = LruModel.latest(spectrum);
  }

  /** Sums, over every set that fits, the chance that it is the most recent objects: O(N·2^N). */
  IntToDoubleFunction bySubsets() {
    int count = items.size();
    // Rates are divided by that of the hottest object not in the set, so they cannot all underflow.
    double[][] relative = new double[count][count + 1];
    for (int hottest = 0; hottest < count; hottest++) {
      double logUnit = items.get(hottest).logShare();
      for (int item = hottest; item < count; item++) {
        relative[hottest][item] = Math.exp(items.get(item).logShare() - logUnit);
      }
      relative[hottest][count] = Math.exp(logOversized - logUnit);
    }
    long[] sizes = items.stream().mapToLong(Item::size).toArray();
    double[] hits = new double[count];
    double[] heads = new double[1 << count];
    heads[0] = 1;
    for (int set = 0; set < heads.length - 1; set++) {
      if (heads[set] > FLOOR) {
        extend(set, relative[Integer.numberOfTrailingZeros(~set)], sizes, heads, hits);
      }
    }
    return byGroup(hits);
  }

  private void extend(int set, double[] rates, long[] sizes, double[] heads, double[] hits) {
    long room = capacity;
    double remaining = rates[sizes.length];
    for (int item = 0; item < sizes.length; item++) {
      if ((set >> item & 1) == 1) {
        room -= sizes[item];
      } else {
        remaining += rates[item];
      }
    }
    for (int item = 0; item < sizes.length; item++) {
      if ((set >> item & 1) == 0 && sizes[item] <= room) {
        double chance = heads[set] * rates[item] / remaining;
        heads[set | 1 << item] += chance;
        hits[item] += chance;
      }
    }
  }

  boolean canConvolve() {
    double cells = items.size() * ((double) capacity + 1);
    // The 12 extra panels allow for those that the quadrature splits.
    double points = ((latest - START) / Quadrature.WIDEST_PANEL + 12) * Quadrature.POINTS;
    return cells <= MAX_CELLS && cells * points <= MAX_CELL_VISITS;
  }

  /** h = ∫ λ e^(−λt) P(the others requested in the last t leave room) dt, in O(N·B) for each t. */
  IntToDoubleFunction byConvolution() {
    double[] hits = new double[items.size()];
    Arrays.setAll(hits, item -> Numerics.arrived(items.get(item).logShare() + START));
    double[][] fits = new double[items.size()][(int) capacity + 1];
    Quadrature.add((logTime, values) -> integrand(logTime, fits, values), START, latest, hits);
    return byGroup(hits);
  }

  /**
   * Fills {@code fits[n][c]}, the chance that the items after n requested within the time total at
   * most c units. Combined with the items before n, that gives the chance that item n fits.
   */
  private void integrand(double logTime, double[][] fits, double[] values) {
    int last = items.size() - 1;
    Arrays.fill(fits[last], Math.exp(-Math.exp(logOversized + logTime)));
    for (int item = last; item > 0; item--) {
      convolve(fits[item], fits[item - 1], items.get(item), logTime);
    }
    double[] needs = new double[fits[0].length];
    needs[0] = 1;
    for (int index = 0; index <= last; index++) {
      Item item = items.get(index);
      int room = (int) (capacity - item.size());
      double[] after = fits[index];
      double chance = 0;
      for (int used = 0; used <= room; used++) {
        chance += needs[used] * after[room - used];
      }
      double logRequests = item.logShare() + logTime;
      values[index] = Math.exp(logRequests - Math.exp(logRequests)) * chance;
      convolve(needs, needs, item, logTime);
    }
  }

  /** Adds an item to a distribution of sizes. Runs downwards, so it can work in place. */
  private static void convolve(double[] from, double[] to, Item item, double logTime) {
    double present = Math.max(FLOOR, Numerics.arrived(item.logShare() + logTime));
    double absent = 1 - present;
    int size = (int) item.size();
    for (int units = from.length - 1; units >= size; units--) {
      to[units] = absent * from[units] + present * from[units - size] + FLOOR;
    }
    for (int units = 0; units < size; units++) {
      to[units] = absent * from[units] + FLOOR;
    }
  }

  private IntToDoubleFunction byGroup(double[] hits) {
    Map<Integer, Double> byGroup = new HashMap<>();
    for (int item = 0; item < hits.length; item++) {
      byGroup.put(items.get(item).group(), hits[item]);
    }
    return group -> byGroup.getOrDefault(group, 0.0);
  }
}
