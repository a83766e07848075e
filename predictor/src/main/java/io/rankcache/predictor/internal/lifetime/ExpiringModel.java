package io.rankcache.predictor.internal.lifetime;

import io.rankcache.EvictionPolicy;
import io.rankcache.internal.policy.PolicyTraits;
import io.rankcache.internal.policy.PolicyTraits.Engine;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.internal.math.Numerics;
import io.rankcache.predictor.internal.stationary.Method;
import io.rankcache.predictor.internal.stationary.NoSolutionException;
import io.rankcache.predictor.internal.stationary.RateTable;
import io.rankcache.predictor.internal.stationary.Solution;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/**
 * The long-run hit ratio of a cache whose entries expire or are invalidated.
 *
 * <p>In an unbounded cache, objects are independent and {@link Residence} is exact. A capacity is
 * approximated by a characteristic time τ, the same for all objects: LRU evicts after τ without a
 * request, FIFO at the age τ, and random eviction at the rate 1/τ. τ is the time at which the
 * objects held fill the cache on average.
 */
public final class ExpiringModel {
  /** The characteristic time is refused if large objects leave more than this share unused. */
  private static final double MAX_UNUSED = 0.05;

  /** The search for log τ extends this far beyond the range of the objects' log(1 / rate). */
  private static final double LOG_REACH = 90;

  private final RateTable rates;
  private final IntToDoubleFunction invalidations;
  private final Residence unbounded;

  /**
   * Takes request and invalidation rates per second.
   *
   * @param ttl in seconds, or infinite
   * @param idle in seconds, or infinite
   * @param invalidations the invalidation rate of one object in each group
   */
  public ExpiringModel(
      RateTable rates, double ttl, double idle, IntToDoubleFunction invalidations) {
    this.rates = rates;
    this.invalidations = invalidations;
    unbounded = new Residence(ttl, idle, 0);
  }

  /** The exact figures of a cache that never evicts. */
  public Solution withNoBound() {
    return Solution.summed(rates, Method.RENEWAL, group -> held(unbounded, group));
  }

  /** A sentence that says whether the TTL, the idle limit or invalidation costs the most hits. */
  public String ceilingCause() {
    double never = Double.POSITIVE_INFINITY;
    List<RateClass> all = RateClass.of(rates, invalidations, group -> true);
    // A cause that is absent must not win a tie.
    double withoutTtl =
        unbounded.maxAge() == never ? -1 : hits(all, new Residence(never, unbounded.maxGap(), 0));
    double withoutIdle =
        unbounded.maxGap() == never ? -1 : hits(all, new Residence(unbounded.maxAge(), never, 0));
    double withoutInvalidations =
        all.stream().allMatch(objects -> objects.byObject.invalidations == 0)
            ? -1
            : hits(RateClass.of(rates, group -> 0, group -> true), unbounded);
    if (withoutInvalidations > Math.max(withoutTtl, withoutIdle)) {
      return "Invalidations set the ceiling: an object misses after each, however large the cache.";
    }
    return "The %s sets the ceiling: an entry that has expired misses however large the cache."
        .formatted(withoutTtl >= withoutIdle ? "time to live" : "idle limit");
  }

  public Solution solve(EvictionPolicy policy, Capacity capacity) throws NoSolutionException {
    PolicyTraits traits = PolicyTraits.of(policy);
    double ttl = unbounded.maxAge();
    double idle = unbounded.maxGap();
    DoubleFunction<Residence> evicting =
        switch (traits.family()) {
          case LRU -> time -> new Residence(ttl, Math.min(idle, time), 0);
          case FIFO -> time -> new Residence(Math.min(ttl, time), idle, 0);
          case RANDOM -> time -> new Residence(ttl, idle, 1 / time);
          case KRU, KRP, NONE ->
              throw new NoSolutionException(
                  "With expiry or invalidation, only lru, fifo and random have a stationary formula.");
        };
    Bound bound = new Bound(capacity, traits.engine() == Engine.FLUSHING_LRU);
    if (bound.holdsEverything) {
      return bound.summed(Method.RENEWAL);
    }
    List<RateClass> competing = RateClass.of(rates, invalidations, bound::competes);
    if (bound.load(competing, unbounded) <= bound.room) {
      bound.requireSmallObjects(competing, unbounded);
      return bound.summed(Method.CHARACTERISTIC_TIME);
    }
    double logTime =
        Numerics.turningPoint(
            Math.max(-700, -Math.log(rates.highest()) - LOG_REACH),
            Math.min(700, -Math.log(rates.lowest()) + LOG_REACH),
            at -> bound.load(competing, evicting.apply(Math.exp(at))) > bound.room);
    Residence residence = evicting.apply(Math.exp(logTime));
    bound.requireSmallObjects(competing, residence);
    return bound.byClass(competing, residence);
  }

  private double held(Residence residence, int group) {
    return residence.hitProbability(rates.rate(group), invalidations.applyAsDouble(group));
  }

  /** The total rate of hits, divided by the highest request rate. */
  private double hits(List<RateClass> classes, Residence residence) {
    return classes.stream()
        .map(objects -> objects.byObject)
        .mapToDouble(
            mean -> mean.weight * (mean.rate / rates.highest()) * mean.hitProbability(residence))
        .sum();
  }

  /**
   * A capacity, and the objects that compete for it. In bytes, an object of size zero is never
   * evicted and one larger than the cache never enters.
   */
  private final class Bound {
    private final Capacity capacity;
    private final boolean holdsEverything;

    /** Whether {@link #room} is in bytes. Objects of one size are counted as entries. */
    private final boolean weighed;

    private final double room;

    Bound(Capacity capacity, boolean oversizedEmpties) throws NoSolutionException {
      this.capacity = capacity;
      long smallest = Long.MAX_VALUE;
      long largest = 0;
      long left = capacity.amount();
      for (int group = 0; group < rates.groups(); group++) {
        if (!rates.isRequested(group)) {
          continue;
        }
        long size = size(group);
        if (competes(group)) {
          smallest = Math.min(smallest, size);
          largest = Math.max(largest, size);
          left =
              left < 0 || size > left / rates.count(group) ? -1 : left - size * rates.count(group);
        } else if (size > 0 && oversizedEmpties) {
          throw new NoSolutionException(
              "An object larger than the cache empties it, which the model of expiry leaves out.");
        }
      }
      holdsEverything = left >= 0;
      weighed = smallest != largest;
      room = (double) (weighed ? capacity.amount() : capacity.amount() / largest);
    }

    private long size(int group) {
      return capacity.inBytes() ? rates.size(group) : 1;
    }

    boolean competes(int group) {
      return size(group) > 0 && size(group) <= capacity.amount();
    }

    /** The mean space that entries occupy, plus the mean space that evictions leave unused. */
    double load(List<RateClass> classes, Residence residence) {
      double load = 0;
      for (RateClass objects : classes) {
        RateClass.Mean mean = weighed ? objects.byByte : objects.byObject;
        load += (mean.weight + unusedIfHeld(objects)) * mean.hitProbability(residence);
      }
      return load;
    }

    private double unusedIfHeld(RateClass objects) {
      return weighed ? objects.squaredBytes / (2 * room) : 0;
    }

    void requireSmallObjects(List<RateClass> classes, Residence residence)
        throws NoSolutionException {
      double unused =
          classes.stream()
              .mapToDouble(
                  objects -> unusedIfHeld(objects) * objects.byByte.hitProbability(residence))
              .sum();
      if (unused > MAX_UNUSED * room) {
        throw new NoSolutionException(
            "Some objects are too large a part of the cache to approximate this policy.");
      }
    }

    private double hitProbability(Residence residence, int group) {
      return competes(group)
          ? held(residence, group)
          : size(group) == 0 ? held(unbounded, group) : 0;
    }

    /** The figures if nothing is evicted, summed group by group. */
    Solution summed(Method method) {
      return Solution.summed(rates, method, group -> hitProbability(unbounded, group));
    }

    /** The figures if the competing objects have this residence, summed class by class. */
    Solution byClass(List<RateClass> competing, Residence residence) {
      List<RateClass> empty = RateClass.of(rates, invalidations, group -> size(group) == 0);
      List<RateClass> oversized =
          RateClass.of(rates, invalidations, group -> size(group) > capacity.amount());
      double requests = 0;
      double bytes = 0;
      for (RateClass objects :
          Stream.of(competing, empty, oversized).flatMap(List::stream).toList()) {
        requests += objects.byObject.weight * (objects.byObject.rate / rates.highest());
        bytes += byteTraffic(objects);
      }
      double bytesHit =
          competing.stream()
              .mapToDouble(
                  objects -> byteTraffic(objects) * objects.byByte.hitProbability(residence))
              .sum();
      return new Solution(
          rates,
          (hits(competing, residence) + hits(empty, unbounded)) / requests,
          bytesHit / bytes,
          Method.CHARACTERISTIC_TIME,
          group -> hitProbability(residence, group));
    }

    /** NaN if no object has any bytes. */
    private double byteTraffic(RateClass objects) {
      return objects.byByte.weight * (objects.byByte.rate / rates.highestWithBytes());
    }
  }
}
