package io.rankcache.advisor;

import static io.rankcache.advisor.SampledRequests.scaleLifetime;

import com.github.benmanes.caffeine.cache.Cache;
import io.rankcache.EvictionPolicy;
import io.rankcache.advisor.Advice.Misses;
import io.rankcache.advisor.internal.events.CacheRules;
import io.rankcache.advisor.internal.events.Resident;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.internal.simulation.CacheSpec;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.predictor.internal.simulation.MissCounts;
import io.rankcache.predictor.internal.simulation.ObjectCounts;
import io.rankcache.predictor.internal.simulation.Run;
import io.rankcache.predictor.internal.simulation.SampleCorrection;
import io.rankcache.predictor.internal.simulation.Simulator;
import java.util.function.IntToLongFunction;

/**
 * Replays a sample through caches that are scaled down as the keys were.
 *
 * <p>With heavy-tailed weights, a few heavy keys that fall in or out of the sample by chance would
 * decide how much room the rest get. So a sampled replay caps each weight, and shrinks the cache by
 * the share of the total weight that the cap cuts off. That share is measured over all of the real
 * cache's entries, and then tuned by {@link #fittedTo}. It is known only at the present capacity,
 * and is assumed to be the same at other capacities.
 */
final class MiniCache {
  private static final long SEED = 1;
  private static final EvictionPolicy LRU = EvictionPolicy.parse("lru");

  /** The cap on a weight is the scaled cache's capacity over this. */
  private static final int CAP_DIVISOR = 512;

  private static final double FIRST_FITTING_STEP = 1.3;
  private static final double LAST_FITTING_STEP = 1.01;
  private static final double FITTED_WITHIN = 0.0005;

  final Sample sample;
  final Bound bound;

  private final int weightCap;

  /** The share of the entries' weight that remains under the cap. */
  private final double cappedShare;

  private final boolean isAboutFull;
  private final long footprint;

  /**
   * What a replay found.
   *
   * @param hitRatio the estimate over all keys
   * @param misses its misses, by cause
   * @param sampledMisses the counted misses of the sampled keys
   * @param correction turns other counts of the sample's misses into such estimates
   */
  record Result(double hitRatio, Misses misses, long sampledMisses, SampleCorrection correction) {}

  private MiniCache(
      Sample sample, Bound bound, int weightCap, double cappedShare, boolean isAboutFull) {
    this.sample = sample;
    this.bound = bound;
    this.weightCap = weightCap;
    this.cappedShare = cappedShare;
    this.isAboutFull = isAboutFull;
    this.footprint = sample.requests.footprint(sample.keys(), w -> Math.min(w, weightCap));
  }

  static MiniCache of(Sample sample, Bound bound, Cache<?, ?> cache) {
    if (sample.rate == 1 || !bound.rules().weighted()) {
      return new MiniCache(sample, bound, Integer.MAX_VALUE, 1, false);
    }
    int cap = (int) Math.max(1, bound.amount() * sample.rate / CAP_DIVISOR);
    long[] totals = new long[2];
    Resident.all(cache)
        .forEach(
            resident -> {
              totals[0] += resident.weight();
              totals[1] += Math.min(resident.weight(), cap);
            });
    double share = totals[0] == 0 ? 1 : (double) totals[1] / (double) totals[0];
    return new MiniCache(sample, bound, cap, share, totals[0] >= bound.amount() / 2);
  }

  /**
   * Tunes {@link #cappedShare}, within a bounded factor, until a replay has as many misses of
   * sampled keys as the real cache had. Measuring the entries at one moment is only rough.
   */
  MiniCache fittedTo(EvictionPolicy own) {
    if (!isAboutFull) {
      return this;
    }
    MiniCache trial = this;
    for (double step = FIRST_FITTING_STEP; step > LAST_FITTING_STEP; step = Math.sqrt(step)) {
      double excess =
          (double) trial.replay(own, bound.amount(), 1).sampledMisses() - sample.realMisses;
      if (Math.abs(excess) < FITTED_WITHIN * sample.countedReads()) {
        break;
      }
      double share = trial.cappedShare * (excess > 0 ? step : 1 / step);
      trial = new MiniCache(sample, bound, weightCap, share, true);
    }
    return trial;
  }

  /** A capacity, before scaling down, at which a replay of the sample evicts nothing. */
  long ample() {
    long room = (long) Math.ceil((double) (footprint + 1) / sample.rate / cappedShare);
    return Math.max(room, sample.requests.heaviest());
  }

  /** Scales a cache down by the sampling rate and the capped share. */
  CacheSpec scale(EvictionPolicy policy, long capacity, double lifetimeScale) {
    CacheRules rules = bound.rules();
    long room = Math.max(1, Math.round((double) Math.min(capacity, ample()) * cappedShare));
    ExpirySettings expiry =
        new ExpirySettings(
            scaleLifetime(rules.expiry().afterWrite(), lifetimeScale),
            scaleLifetime(rules.expiry().afterAccess(), lifetimeScale),
            rules.expiry().variable());
    return new CacheSpec(
            policy, rules.weighted() ? Capacity.bytes(room) : Capacity.entries(room), expiry)
        .scaled(sample.rate);
  }

  /** Estimates how a policy would do with this capacity and a multiple of the lifetimes. */
  Result replay(EvictionPolicy policy, long capacity, double lifetimeScale) {
    // Where nothing is evicted, the quickest policy will do.
    CacheSpec cache = scale(capacity >= ample() ? LRU : policy, capacity, lifetimeScale);
    ObjectCounts hits = new ObjectCounts(sample.keys());
    Run run = new Run(simulator(cache), sample.warmUpReads, hits);
    sample.requests.replay(weights(capacity, cache), lifetimeScale, run);
    // Hits on entries that predate the log count only if this cache is as large and as long-lived.
    boolean keepsPreloaded = capacity >= bound.amount() && lifetimeScale >= 1;
    int[] preloaded = keepsPreloaded ? sample.preloaded.stream().toArray() : new int[0];
    hits.add(preloaded, 0, preloaded.length);
    return result(run, hits, preloaded.length);
  }

  /** Estimates the real cache's steady-state hit ratio under independent requests. */
  double replayShuffled(EvictionPolicy policy) {
    CacheSpec cache = scale(policy, bound.maximum(), 1);
    ObjectCounts hits = new ObjectCounts(sample.keys());
    Run run = new Run(simulator(cache), sample.countedReads(), hits);
    sample.requests.replayShuffledTwice(sample.warmUpReads, weights(bound.maximum(), cache), run);
    return result(run, hits, 0).hitRatio();
  }

  private Simulator simulator(CacheSpec cache) {
    return Simulator.of(cache, SEED, 0, sample.requests.shareOfOthers() > 0);
  }

  /** Caps weights so that an entry fits the scaled cache exactly if it fits the unscaled one. */
  private IntToLongFunction weights(long capacity, CacheSpec scaled) {
    long room = scaled.capacity().amount();
    long cap = Math.min(weightCap, room);
    return weight -> weight > capacity ? room + 1 : Math.min(weight, cap);
  }

  private Result result(Run run, ObjectCounts hits, int preloaded) {
    SampleCorrection correction = sample.correction(hits);
    long missed = Math.max(0, run.requests() - run.hits() - preloaded);
    double hitRatio = sample.hitRatio(correction, (double) missed);
    MissCounts causes = run.misses();
    double share = missed == 0 ? 0 : (1 - hitRatio) / (double) missed;
    Misses misses =
        new Misses(
            share * (double) Math.max(0, causes.first() - preloaded),
            share * (double) causes.evicted(),
            share * (double) causes.expired(),
            share * (double) causes.invalidated());
    return new Result(hitRatio, misses, missed, correction);
  }
}
