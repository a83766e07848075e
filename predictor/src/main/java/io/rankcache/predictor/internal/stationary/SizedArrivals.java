package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/**
 * Draws random recency rankings for {@link SizedSampler}, most recent object first, without
 * visiting every object. Time runs backwards: an object <em>arrives</em> at its latest request.
 *
 * <p>The most popular objects, enough to fill the cache twice, are <em>warm</em>, and each draws
 * its own exponential time. The <em>cold</em> rest share one Poisson stream, from which repeats are
 * dropped. Repeats are few, since the warm objects fill the cache first.
 */
final class SizedArrivals {
  static final int QUANTILES = 1 << 16;

  /** The logarithms of the quantiles of a unit exponential. */
  private static final double[] LOG_WAITS = new double[QUANTILES];

  private static final int MIN_WARM = 128;
  private static final int INDEX_BITS = 11;
  private static final double TICKS_PER_LOG_TIME = 0x1p38;

  static {
    Arrays.setAll(LOG_WAITS, at -> Math.log(-Math.log1p(-(at + 0.5) / QUANTILES)));
  }

  private final RateTable rates;
  private final int[] groups;
  private final SplittableRandom random;

  /** Indexes into the groups, one for each warm object, the largest object first. */
  private final int[] warm;

  private final double[] warmLogShares;
  private final double[] coldCumulative;
  private final double logColdShare;

  /** For each group, how many of its objects are warm. */
  private final short[] warmed;

  /** For each group, how many of its cold objects have arrived in the current ranking. */
  private final short[] arrived;

  private final List<Integer> coldArrivals = new ArrayList<>();
  private final long[] schedule;
  private int nextWarm;
  private double coldClock;
  private double coldLogTime;
  private double logTime;

  /**
   * Draws from {@code groups}. If they have more than {@code maxHeld} objects in all, each object
   * must be larger than {@code capacity / maxHeld}.
   */
  SizedArrivals(
      Spectrum spectrum,
      RateTable rates,
      int[] groups,
      long capacity,
      int maxHeld,
      SplittableRandom random) {
    this.rates = rates;
    this.groups = groups;
    this.random = random;
    warmed = new short[groups.length];
    arrived = new short[groups.length];
    warm = chooseWarm(capacity, 2 * maxHeld);
    warmLogShares = Arrays.stream(warm).mapToDouble(at -> spectrum.logShareOf(rate(at))).toArray();
    schedule = new long[warm.length];
    double unit = Arrays.stream(warm).mapToDouble(this::rate).min().orElse(1);
    coldCumulative = new double[groups.length];
    double total = 0;
    for (int index = 0; index < groups.length; index++) {
      total += cold(index) > 0 ? rate(index) / unit * (double) cold(index) : 0;
      coldCumulative[index] = total;
    }
    logColdShare = spectrum.logShareOf(unit) + Math.log(total);
  }

  static double logWait(int quantile) {
    return LOG_WAITS[quantile];
  }

  private int[] chooseWarm(long capacity, int limit) {
    Comparator<Integer> byRate = Comparator.comparingDouble(this::rate);
    PriorityQueue<Integer> hottest = new PriorityQueue<>(byRate);
    for (int index = 0; index < groups.length; index++) {
      if (hottest.size() < limit || rate(index) > rate(hottest.element())) {
        hottest.add(index);
      }
      if (hottest.size() > limit) {
        hottest.remove();
      }
    }
    List<Integer> chosen = new ArrayList<>();
    double bytes = 0;
    for (int index : hottest.stream().sorted(byRate.reversed()).toList()) {
      while (cold(index) > 0
          && chosen.size() < limit
          && (chosen.size() < MIN_WARM || bytes < 2 * (double) capacity)) {
        chosen.add(index);
        warmed[index]++;
        bytes += (double) size(index);
      }
    }
    return chosen.stream()
        .sorted(Comparator.<Integer>comparingLong(this::size).reversed())
        .mapToInt(Integer::intValue)
        .toArray();
  }

  private double rate(int index) {
    return rates.rate(groups[index]);
  }

  long size(int index) {
    return rates.size(groups[index]);
  }

  private long cold(int index) {
    return rates.count(groups[index]) - warmed[index];
  }

  int warmObjects() {
    return warm.length;
  }

  /** Starts a new ranking. Warm object n draws its time from {@code quantiles[first + n]}. */
  void restart(int[] quantiles, int first) {
    for (int object = 0; object < warm.length; object++) {
      double time = LOG_WAITS[quantiles[first + object]] - warmLogShares[object];
      schedule[object] = (long) (time * TICKS_PER_LOG_TIME) << INDEX_BITS | object;
    }
    Arrays.sort(schedule);
    nextWarm = 0;
    coldArrivals.forEach(index -> arrived[index]--);
    coldArrivals.clear();
    coldClock = 0;
    advanceColdClock();
  }

  /** The next object's index in {@code groups}, or −1 after the last if all objects are warm. */
  int next() {
    while (true) {
      double warmLogTime =
          nextWarm < warm.length
              ? (double) (schedule[nextWarm] >> INDEX_BITS) / TICKS_PER_LOG_TIME
              : Double.POSITIVE_INFINITY;
      logTime = Math.min(warmLogTime, coldLogTime);
      if (warmLogTime <= coldLogTime) {
        return nextWarm < warm.length
            ? warm[(int) (schedule[nextWarm++] & ((1 << INDEX_BITS) - 1))]
            : -1;
      }
      advanceColdClock();
      int index = drawCold();
      if (index >= 0) {
        arrived[index]++;
        coldArrivals.add(index);
        return index;
      }
    }
  }

  /** The log arrival time of the object that {@link #next} last gave; infinite after −1. */
  double logTime() {
    return logTime;
  }

  private void advanceColdClock() {
    coldClock += random.nextExponential();
    coldLogTime = Math.log(coldClock) - logColdShare;
  }

  /** Draws a cold object by rate. Returns its group's index, or −1 if it has already arrived. */
  private int drawCold() {
    double target = random.nextDouble() * coldCumulative[groups.length - 1];
    int index = Numerics.firstIndex(groups.length - 1, at -> coldCumulative[at] > target);
    return cold(index) > 0 && random.nextLong(cold(index)) >= arrived[index] ? index : -1;
  }
}
