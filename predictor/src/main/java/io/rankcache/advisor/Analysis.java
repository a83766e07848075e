package io.rankcache.advisor;

import io.rankcache.EvictionPolicy;
import io.rankcache.advisor.Advice.LifetimeWhatIf;
import io.rankcache.advisor.Advice.WhatIf;
import io.rankcache.predictor.Forecast;
import io.rankcache.predictor.Profile;
import io.rankcache.predictor.Rates;
import io.rankcache.predictor.Requests;
import io.rankcache.predictor.Stationary;
import io.rankcache.predictor.internal.simulation.Bracket;
import io.rankcache.predictor.internal.simulation.CacheSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** Works out the advice for one sample. */
final class Analysis {
  private static final EvictionPolicy LRU = EvictionPolicy.parse("lru");

  /** The gain in hit ratio that another policy needs to be recommended. */
  private static final double MARGIN = 0.01;

  private static final double SEARCH_PRECISION = 1.03;

  /** The models cover only reads, and are used while other events are at most this share. */
  private static final double NEGLIGIBLE_WRITES = 0.005;

  final Sample sample;
  final Bound bound;
  final EvictionPolicy own;
  final MiniCache.Result present;
  final MiniCache.Result ceiling;
  final List<WhatIf> whatIfs;

  private final MiniCache caches;
  private final MiniCache rivals;
  private final CacheSpec scaled;

  /**
   * Replays the cache at its present capacity, then each policy at each scale, then unbounded.
   *
   * @param caches replays the cache's own policy
   * @param rivals replays the other policies, on the same sample
   * @param policies the cache's own comes first
   */
  Analysis(MiniCache caches, MiniCache rivals, List<EvictionPolicy> policies) {
    this.caches = caches;
    this.rivals = rivals;
    this.sample = caches.sample;
    this.bound = caches.bound;
    this.own = policies.get(0);
    this.present = caches.replay(own, bound.maximum(), 1);
    this.scaled = caches.scale(own, bound.maximum(), 1);
    this.whatIfs = whatIfs(policies);
    this.ceiling = caches.replay(own, Bound.NONE, 1);
  }

  private List<WhatIf> whatIfs(List<EvictionPolicy> policies) {
    List<WhatIf> all = new ArrayList<>();
    for (EvictionPolicy policy : policies) {
      for (double scale : Advice.SCALES) {
        long capacity = bound.times(scale);
        boolean isPresent = policy.equals(own) && capacity == bound.maximum();
        double hitRatio = isPresent ? present.hitRatio() : hitRatio(policy, capacity);
        all.add(new WhatIf(policy, scale, capacity, hitRatio));
      }
    }
    return List.copyOf(all);
  }

  /** Whether the models apply: they do not cover weights, expiry or writes. */
  private boolean hasOnlyReads() {
    return !bound.rules().weighted()
        && !bound.rules().expires()
        && sample.requests.shareOfOthers() <= NEGLIGIBLE_WRITES;
  }

  private double hitRatio(EvictionPolicy policy, long capacity) {
    return (policy.equals(own) ? caches : rivals).replay(policy, capacity, 1).hitRatio();
  }

  List<LifetimeWhatIf> lifetimeWhatIfs() {
    return Advice.LIFETIME_SCALES.stream()
        .filter(scale -> bound.rules().expires())
        .map(
            scale ->
                new LifetimeWhatIf(
                    scale,
                    (scale == 1 ? present : caches.replay(own, bound.maximum(), scale)).hitRatio()))
        .toList();
  }

  double stationary() {
    if (sample.countedReads() == 0) {
      return present.hitRatio();
    } else if (!hasOnlyReads()) {
      return caches.replayShuffled(own);
    }
    Stationary model =
        Stationary.of(
            Rates.of(
                IntStream.range(0, sample.keys())
                    .mapToDouble(id -> (double) sample.counts.get(id))
                    .toArray()));
    double hitRatio =
        model
            .predict(scaled.policy(), scaled.capacity())
            .prediction()
            .orElseGet(() -> model.predict(LRU, scaled.capacity()).orElseThrow())
            .hitRatio();
    return sample.hitRatio(present.correction(), (1 - hitRatio) * sample.countedReads());
  }

  /**
   * The model starts from an empty cache, so counted misses = its misses over the whole log minus
   * its misses over the warm-up. A long warm-up would magnify the error of that difference, so the
   * replay's figure is used if the warm-up is half the log or more.
   */
  double forecast() {
    if (!hasOnlyReads() || sample.warmUpReads >= sample.countedReads()) {
      return present.hitRatio();
    }
    int[] ids = sample.requests.readIds();
    OptionalDouble all = forecastMisses(ids, ids.length);
    OptionalDouble warmUp = forecastMisses(ids, sample.warmUpReads);
    if (all.isEmpty() || warmUp.isEmpty()) {
      return present.hitRatio();
    }
    double misses = all.getAsDouble() - warmUp.getAsDouble() - sample.preloaded.cardinality();
    return sample.hitRatio(present.correction(), misses);
  }

  private OptionalDouble forecastMisses(int[] ids, int reads) {
    if (reads == 0) {
      return OptionalDouble.of(0);
    }
    Profile profile = Profile.fitter(Requests.of(Arrays.copyOf(ids, reads))).fit();
    Forecast forecast = profile.forecast(scaled.policy(), scaled.capacity());
    return forecast.isAvailable() && forecast.caution().isEmpty()
        ? OptionalDouble.of((1 - forecast.hitRatio()) * reads)
        : OptionalDouble.empty();
  }

  EvictionPolicy best() {
    EvictionPolicy best = own;
    double toBeat =
        (CacheSpec.isBiasedBySampling(own) ? sample.observedHitRatio() : present.hitRatio())
            + MARGIN;
    for (WhatIf whatIf : whatIfs) {
      if (whatIf.scale() == 1
          && !CacheSpec.isBiasedBySampling(whatIf.policy())
          && whatIf.hitRatio() > toBeat) {
        best = whatIf.policy();
        toBeat = whatIf.hitRatio();
      }
    }
    return best;
  }

  /** Bisects between the points of the policy's curve that lie on either side of the target. */
  OptionalLong capacityFor(double target) {
    if (ceiling.hitRatio() < target) {
      return OptionalLong.empty();
    }
    long tooSmall = 0;
    for (WhatIf point : whatIfs.subList(0, Advice.SCALES.size())) {
      if (point.hitRatio() >= target) {
        return bisect(target, tooSmall, point.capacity());
      }
      tooSmall = point.capacity();
    }
    return bisect(target, tooSmall, Math.max(tooSmall, caches.ample()));
  }

  private OptionalLong bisect(double target, long tooSmall, long enough) {
    Bracket<Long> found =
        new Bracket<>(tooSmall, enough)
            .narrow(
                (low, high) ->
                    high - low > 1 && high > low * SEARCH_PRECISION
                        ? Optional.of(Math.max(low + 1, (long) Math.sqrt((double) low * high)))
                        : Optional.empty(),
                capacity -> hitRatio(own, capacity) >= target);
    return OptionalLong.of(found.enough());
  }
}
