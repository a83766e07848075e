package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.random.SobolSequenceGenerator;
import org.hipparchus.special.Erf;

/**
 * Approximates LRU with a capacity in bytes by sampling recency rankings, from a fixed seed.
 *
 * <p><em>Large</em> objects, those above 1/512 of the cache, are drawn one by one. The total bytes
 * of the <em>small</em> ones are taken to be normally distributed. Each sample runs back in time
 * until the objects requested overflow the cache. A large object is cached if it was drawn before
 * the overflow, and a small one with the chance that it was requested within that time. The main
 * draws follow a Sobol sequence, which removes most of the noise.
 */
final class SizedSampler {
  private static final int MAX_LARGE_HELD = 512;
  private static final int MIN_SAMPLES = 1 << 13;
  private static final int MAX_SAMPLES = SizedArrivals.QUANTILES;

  /** Sampling stops at the next power of two once this many objects have been drawn. */
  private static final long DRAWS = 4_000_000;

  private final Spectrum spectrum;
  private final RateTable rates;
  private final long capacity;
  private final double latest;
  private final int[] large;
  private final SizedLoad small;
  private final SizedArrivals arrivals;
  private final SplittableRandom random = new SplittableRandom(0);

  /** For each large group, the number of its objects that were cached, summed over the samples. */
  private final int[] held;

  /** The distribution of the time of overflow, on the grid of {@link SizedLoad}. */
  private final double[] overflows;

  private long draws;

  SizedSampler(Spectrum spectrum, RateTable rates, long capacity, IntPredicate ranked) {
    this.spectrum = spectrum;
    this.rates = rates;
    this.capacity = capacity;
    latest = LruModel.latest(spectrum);
    long objects = IntStream.range(0, rates.groups()).filter(ranked).mapToLong(rates::count).sum();
    long largestSmall = objects <= MAX_LARGE_HELD ? 0 : capacity / MAX_LARGE_HELD;
    IntPredicate isLarge = group -> rates.size(group) > largestSmall;
    large = IntStream.range(0, rates.groups()).filter(ranked.and(isLarge)).toArray();
    small = new SizedLoad(spectrum, rates, ranked.and(isLarge.negate()));
    arrivals = new SizedArrivals(spectrum, rates, large, capacity, MAX_LARGE_HELD, random);
    held = new int[large.length];
    overflows = new double[(int) SizedLoad.cell(latest) + 2];
  }

  /** The hit probability of each ranked group. */
  IntToDoubleFunction hitProbabilities() {
    int dimensions = 1 + arrivals.warmObjects();
    SobolSequenceGenerator sobol = new SobolSequenceGenerator(dimensions);
    int[] shifts = random.ints(dimensions, 0, SizedArrivals.QUANTILES).toArray();
    int[] quantiles = new int[dimensions];
    int samples = 0;
    while (!isEnough(samples)) {
      double[] point = sobol.nextVector();
      Arrays.setAll(quantiles, at -> (int) (point[at] * SizedArrivals.QUANTILES) ^ shifts[at]);
      arrivals.restart(quantiles, 1);
      draws += dimensions;
      double place = SizedLoad.cell(logTimeOfOverflow(quantiles[0]));
      int cell = (int) place;
      overflows[cell] += cell + 1 - place;
      overflows[cell + 1] += place - cell;
      samples++;
    }
    return estimates(samples);
  }

  /** A Sobol sequence is balanced only at powers of two. */
  private boolean isEnough(int samples) {
    return samples == MAX_SAMPLES
        || (samples >= MIN_SAMPLES && Integer.bitCount(samples) == 1 && draws > DRAWS);
  }

  /** Draws one sample. A lower quantile makes the small objects' bytes build up sooner. */
  private double logTimeOfOverflow(int quantile) {
    double score = Math.sqrt(2) * Erf.erfInv(1 - 2 * (quantile + 0.5) / SizedArrivals.QUANTILES);
    // Large objects can fill the cache to the byte, and then the very first small one matters.
    double firstSmall = SizedArrivals.logWait(quantile) - small.logTotalShare();
    long room = capacity;
    double before = SizedLoad.EARLIEST;
    while (true) {
      int index = arrivals.next();
      double now = Math.min(arrivals.logTime(), latest);
      double load = now < firstSmall ? 0 : Math.max(1, small.requestedWithin(now, score));
      double left = (double) room;
      if (load > left) {
        return Numerics.turningPoint(
            Math.max(before, firstSmall), now, at -> small.requestedWithin(at, score) > left);
      }
      if (index < 0 || load > (double) (room - arrivals.size(index))) {
        return now;
      }
      room -= arrivals.size(index);
      held[index]++;
      draws++;
      before = now;
    }
  }

  private IntToDoubleFunction estimates(int samples) {
    int[] cells = IntStream.range(0, overflows.length).filter(at -> overflows[at] > 0).toArray();
    double[] smallHits = new double[spectrum.nodes()];
    for (int node = 0; node < smallHits.length; node++) {
      for (int cell : cells) {
        double logRequests = spectrum.logShare(node) + SizedLoad.logTimeOf(cell);
        smallHits[node] += overflows[cell] / samples * Numerics.arrived(logRequests);
      }
    }
    return new Estimates(spectrum, rates, large, held, samples, smallHits)::hitProbability;
  }

  /** What a prediction must keep, without the sampler's working memory. */
  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record Estimates(
      Spectrum spectrum,
      RateTable rates,
      int[] large,
      int[] held,
      int samples,
      double[] smallHits) {
    double hitProbability(int group) {
      int index = Arrays.binarySearch(large, group);
      return index < 0
          ? spectrum.interpolate(smallHits, group)
          : (double) held[index] / samples / (double) rates.count(group);
    }
  }
}
