package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The objects that an IRP cache of B entries holds only some of the time; hotter ones count as
 * always cached. They are binned by rate, finely near the <em>boundary</em>, which is the B-th
 * highest rate, and more coarsely further from it.
 */
final class IrpBand {
  private static final int BIN_BITS = 3;
  private static final double NEAREST = 0x1p-50;
  private static final double FARTHEST = 0x1p200;
  private static final int SIDE = Numerics.bin(FARTHEST, BIN_BITS) - nearestBin() + 1;
  private static final int RADIX_BITS = 16;

  /**
   * Objects of nearly one rate.
   *
   * @param logRate log(their mean rate / the boundary rate)
   */
  record RateClass(int bin, double logRate, long objects) {}

  private final double boundary;
  private final List<RateClass> classes = new ArrayList<>();
  private final int firstCertainBin;
  private final long ranks;

  IrpBand(RateTable rates, long capacity) {
    boundary = rateAtRank(rates, capacity);
    long[] objects = new long[2 * SIDE + 1];
    double[] mass = new double[objects.length];
    for (int group = 0; group < rates.groups(); group++) {
      if (rates.isRequested(group)) {
        int bin = binOf(rates.rate(group));
        objects[bin] += rates.count(group);
        mass[bin] += (double) rates.count(group) * relative(rates.rate(group));
      }
    }
    // To be evicted, an object must sink past every colder resident, and each step multiplies the
    // odds by colder rate / own rate. Many uncached objects can raise the odds about N times.
    double certainCost = 30 + 2 * Math.log((double) rates.objects());
    long depth = capacity - Arrays.stream(objects, SIDE + 1, objects.length).sum();
    double logRatesBelow = 0;
    int bin = 0;
    for (; bin < objects.length; bin++) {
      if (objects[bin] == 0) {
        continue;
      }
      double logRate = Math.log(mass[bin] / (double) objects[bin]);
      if (bin > SIDE) {
        if ((double) depth * logRate - logRatesBelow > certainCost) {
          break;
        }
        depth += objects[bin];
        logRatesBelow += (double) objects[bin] * logRate;
      }
      classes.add(new RateClass(bin, logRate, objects[bin]));
    }
    firstCertainBin = bin;
    ranks = depth;
  }

  /** The classes in the band, from the lowest rate to the highest. */
  List<RateClass> classes() {
    return classes;
  }

  /** The number of ranks left at the bottom after the always-cached objects take theirs. */
  long ranks() {
    return ranks;
  }

  boolean isAlwaysCached(double rate) {
    return binOf(rate) >= firstCertainBin;
  }

  /** The number of bins, which {@link #binOf} numbers from cold to hot. */
  static int bins() {
    return 2 * SIDE + 1;
  }

  int binOf(double rate) {
    if (rate == boundary) {
      return SIDE;
    }
    double distance = rate > boundary ? rate / boundary - 1 : boundary / rate - 1;
    double bounded = distance < NEAREST ? NEAREST : distance > FARTHEST ? FARTHEST : distance;
    int away = Numerics.bin(bounded, BIN_BITS) - nearestBin() + 1;
    return rate > boundary ? SIDE + away : SIDE - away;
  }

  /** Returns rate / boundary, clamped to the range that the bins cover. */
  double relative(double rate) {
    double ratio = rate / boundary;
    return ratio > FARTHEST ? FARTHEST : ratio < 1 / FARTHEST ? 1 / FARTHEST : ratio;
  }

  private static int nearestBin() {
    return Numerics.bin(NEAREST, BIN_BITS);
  }

  /** The rank-th highest rate, by radix selection on its bits, which needs no copy of the rates. */
  static double rateAtRank(RateTable rates, long rank) {
    long prefix = 0;
    long remaining = rank;
    long[] objects = new long[1 << RADIX_BITS];
    for (int shift = Long.SIZE - RADIX_BITS; shift >= 0; shift -= RADIX_BITS) {
      Arrays.fill(objects, 0);
      for (int group = 0; group < rates.groups(); group++) {
        long bits = Double.doubleToRawLongBits(rates.rate(group)) >>> shift;
        if (bits >>> RADIX_BITS == prefix && rates.isRequested(group)) {
          objects[(int) bits & (objects.length - 1)] += rates.count(group);
        }
      }
      int digit = objects.length - 1;
      while (objects[digit] < remaining) {
        remaining -= objects[digit--];
      }
      prefix = prefix << RADIX_BITS | digit;
    }
    return Double.longBitsToDouble(prefix);
  }
}
