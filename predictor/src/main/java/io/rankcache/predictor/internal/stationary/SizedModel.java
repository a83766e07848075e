package io.rankcache.predictor.internal.stationary;

import io.rankcache.EvictionPolicy;
import io.rankcache.internal.policy.PolicyTraits;
import io.rankcache.internal.policy.PolicyTraits.Engine;
import io.rankcache.predictor.internal.math.Numerics;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Chooses the method for a capacity in bytes.
 *
 * <p>Under {@code complete-lru} every object is ranked. Under the other policies an object of size
 * zero always stays and one larger than the cache never enters, and neither affects the rest.
 */
final class SizedModel {
  /** The characteristic time is refused if large objects leave more than this share unused. */
  private static final double MAX_UNUSED = 0.05;

  private final Solver model;
  private final RateTable rates;
  private final EvictionPolicy policy;
  private final PolicyTraits traits;
  private final long capacity;

  SizedModel(Solver model, EvictionPolicy policy, long capacity) {
    this.model = model;
    this.rates = model.rates;
    this.policy = policy;
    this.traits = PolicyTraits.of(policy);
    this.capacity = capacity;
  }

  Solution solve() throws NoSolutionException {
    long ranked = 0;
    long smallest = Long.MAX_VALUE;
    long largest = 0;
    long room = capacity;
    for (int group = 0; group < rates.groups(); group++) {
      if (isRanked(group)) {
        long size = rates.size(group);
        long count = rates.count(group);
        ranked += count;
        smallest = Math.min(smallest, size);
        largest = Math.max(largest, size);
        room = room < 0 || size > room / count ? -1 : room - size * count;
      }
    }
    if (room >= 0 || smallest > capacity) {
      return solution(Method.CLOSED_FORM, group -> rates.size(group) <= capacity ? 1 : 0);
    }
    if (smallest == largest) {
      Solver equal =
          ranked == rates.objects() ? model : new Solver(rates.restrictedTo(this::isRanked));
      Solution counted = equal.inEntries(policy, capacity / largest);
      return solution(counted.method(), counted::hitProbability);
    }
    return switch (traits.family()) {
      case RANDOM, FIFO -> characteristicTime();
      case LRU, KRU -> policy.victimRank(ranked) == ranked ? lru() : unknown();
      case KRP, NONE -> unknown();
    };
  }

  private static Solution unknown() throws NoSolutionException {
    throw new NoSolutionException(
        "No stationary formula is known for this policy when sizes differ.");
  }

  private boolean isRanked(int group) {
    return rates.isRequested(group)
        && (traits.engine() == Engine.FLUSHING_LRU
            || (rates.size(group) > 0 && rates.size(group) <= capacity));
  }

  private Solution solution(Method method, IntToDoubleFunction ofRanked) {
    return Solution.summed(
        rates,
        method,
        group -> isRanked(group) ? ofRanked.applyAsDouble(group) : rates.size(group) == 0 ? 1 : 0);
  }

  private Solution lru() {
    long fitting =
        IntStream.range(0, rates.groups())
            .filter(group -> isRanked(group) && rates.size(group) <= capacity)
            .mapToLong(rates::count)
            .sum();
    if (fitting <= SizedExact.MAX_OBJECTS) {
      SizedExact exact = new SizedExact(model.spectrum(), rates, capacity, this::isRanked);
      if (fitting <= SizedExact.MAX_SUBSET_OBJECTS) {
        return solution(Method.PREFIX_SETS, exact.bySubsets());
      }
      if (exact.canConvolve()) {
        return solution(Method.CONVOLUTION, exact.byConvolution());
      }
    }
    SizedSampler sampler = new SizedSampler(model.spectrum(), rates, capacity, this::isRanked);
    return solution(Method.SAMPLED_RANKINGS, sampler.hitProbabilities());
  }

  /**
   * If every entry is evicted at the rate 1/T, an object is cached with probability λT/(1 + λT). T
   * is chosen so that the mean bytes cached, plus the mean space left unused, equal the capacity.
   */
  private Solution characteristicTime() throws NoSolutionException {
    Spectrum spectrum = model.spectrum();
    SizedLoad load = new SizedLoad(spectrum, rates, this::isRanked);
    double bytes = (double) capacity;
    double logTime =
        Numerics.turningPoint(
            SizedLoad.EARLIEST,
            LruModel.latest(spectrum) - SizedLoad.EARLIEST,
            at -> load.bytes(log -> held(log + at)) + unused(load, at) > bytes);
    if (unused(load, logTime) > MAX_UNUSED * bytes) {
      throw new NoSolutionException(
          "Some objects are too large a part of the cache to approximate this policy.");
    }
    return solution(
        Method.CHARACTERISTIC_TIME,
        group -> held(spectrum.logShareOf(rates.rate(group)) + logTime));
  }

  private double unused(SizedLoad load, double logTime) {
    return load.squaredBytes(log -> held(log + logTime)) / (2 * (double) capacity);
  }

  private static double held(double logOdds) {
    return 1 / (1 + Math.exp(-logOdds));
  }
}
