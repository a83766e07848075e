package io.rankcache.advisor;

import io.rankcache.EvictionPolicy;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a cache's recent traffic says about its size, its policy and its lifetime. Immutable.
 *
 * <p>Ratios run from 0 to 1. All but {@link #observedHitRatio} are estimates, which allow for
 * weights, expiry, puts and invalidations. Capacities are in the cache's own unit: entries, or
 * weight if it has a weigher.
 */
public final class Advice {
  /** The multiples of the capacity at which each policy is tried: ¼, ½, 1, 2 and 4. */
  public static final List<Double> SCALES = List.of(0.25, 0.5, 1.0, 2.0, 4.0);

  /** The multiples of the lifetime that are tried: ½, 1, 2 and 4. */
  public static final List<Double> LIFETIME_SCALES = List.of(0.5, 1.0, 2.0, 4.0);

  private final EvictionPolicy policy;
  private final long capacity;
  private final long reads;
  private final double sampleRate;
  private final double target;
  private final double observed;
  private final double stationary;
  private final double forecast;
  private final List<WhatIf> whatIfs;
  private final EvictionPolicy bestPolicy;
  private final OptionalLong capacityForTarget;
  private final List<LifetimeWhatIf> lifetimeWhatIfs;
  private final Misses misses;
  private final Misses ceilingMisses;

  /**
   * The hit ratio that the recent reads would have had in another cache.
   *
   * @param policy that cache's policy
   * @param scale one of {@link #SCALES}
   * @param capacity the present capacity times the scale, rounded down, and at least 1
   * @param hitRatio the estimate
   */
  public record WhatIf(EvictionPolicy policy, double scale, long capacity, double hitRatio) {}

  /**
   * The hit ratio that the cache would have had if every lifetime in it were longer or shorter.
   *
   * @param scale one of {@link #LIFETIME_SCALES}
   * @param hitRatio the estimate
   */
  public record LifetimeWhatIf(double scale, double hitRatio) {}

  /**
   * Misses by cause, each as a share of all reads.
   *
   * @param first of keys that had not been cached in the traffic that the advisor remembers
   * @param evicted of keys that had been evicted, or were too heavy to keep
   * @param expired of keys whose lifetime had passed
   * @param invalidated of keys that had been removed
   */
  public record Misses(double first, double evicted, double expired, double invalidated) {
    /** The miss ratio. */
    public double total() {
      return first + evicted + expired + invalidated;
    }
  }

  Advice(Analysis analysis, double target) {
    policy = analysis.own;
    capacity = analysis.bound.amount();
    reads = analysis.sample.reads;
    sampleRate = analysis.sample.rate;
    this.target = target;
    observed = analysis.sample.observedHitRatio();
    stationary = analysis.stationary();
    forecast = analysis.forecast();
    whatIfs = analysis.whatIfs;
    bestPolicy = analysis.best();
    capacityForTarget = analysis.capacityFor(target);
    lifetimeWhatIfs = analysis.lifetimeWhatIfs();
    misses = analysis.present.misses();
    ceilingMisses = analysis.ceiling.misses();
  }

  /** The cache's own policy; {@code caffeine} for a cache that was wrapped. */
  public EvictionPolicy policy() {
    return policy;
  }

  /** The cache's maximum, or its present size if it has none. */
  public long capacity() {
    return capacity;
  }

  /** The number of recent reads that this advice describes, sampled or not. */
  public long reads() {
    return reads;
  }

  /** The share of the keys whose reads were replayed: 1, ½, ¼ and so on. */
  public double sampleRate() {
    return sampleRate;
  }

  /** The share of the {@link #reads} that the cache hit. */
  public double observedHitRatio() {
    return observed;
  }

  /**
   * The hit ratio at which the cache would settle if keys were read independently at their recent
   * rates. With weights, expiry or writes it comes from a replay of the shuffled traffic. Otherwise
   * it comes from the policy's formula, or from LRU's for a policy without one, such as Caffeine's.
   */
  public double stationaryHitRatio() {
    return stationary;
  }

  /**
   * The hit ratio to expect, given how soon keys are read again. It comes from the forecast model
   * where the policy has one that can be trusted here, and otherwise from a replay, as it always
   * does with weights, expiry or writes.
   */
  public double forecastHitRatio() {
    return forecast;
  }

  /** Each policy at each of the {@link #SCALES}, the cache's own policy first. */
  public List<WhatIf> whatIfs() {
    return whatIfs;
  }

  /**
   * The hit ratio of one of the {@link #whatIfs}.
   *
   * @throws IllegalArgumentException if the policy or the scale was not tried
   */
  public double hitRatio(EvictionPolicy policy, double scale) {
    for (WhatIf whatIf : whatIfs()) {
      if (whatIf.policy().equals(policy) && whatIf.scale() == scale) {
        return whatIf.hitRatio();
      }
    }
    throw new IllegalArgumentException(
        "no what-if for %s at scale %s; there are %s at %s"
            .formatted(
                policy, scale, whatIfs().stream().map(WhatIf::policy).distinct().toList(), SCALES));
  }

  /**
   * The best policy at the present capacity: the cache's own, unless another beats it by more than
   * a point. Sampling overestimates {@code irp} and {@code krp}, so either is named only if the
   * cache already runs it, and is then judged by the observed hit ratio.
   */
  public EvictionPolicy bestPolicy() {
    return bestPolicy;
  }

  /** The hit ratio for which {@link #capacityForTarget} is found. */
  public double target() {
    return target;
  }

  /**
   * The capacity at which the cache's own policy reaches the {@link #target}, searched to within
   * 3%. It is empty if the target is above the {@link #ceiling}.
   */
  public OptionalLong capacityForTarget() {
    return capacityForTarget;
  }

  /**
   * The cache's own policy and capacity at each of the {@link #LIFETIME_SCALES}. It is empty if
   * nothing in the cache expires.
   */
  public List<LifetimeWhatIf> lifetimeWhatIfs() {
    return lifetimeWhatIfs;
  }

  /** Why the cache misses. More capacity can save only evictions, a longer lifetime expiries. */
  public Misses misses() {
    return misses;
  }

  /** The hit ratio with room for every key: the most that any capacity gives at this lifetime. */
  public double ceiling() {
    return Math.max(0, 1 - ceilingMisses().total());
  }

  /** What sets the {@link #ceiling}: the misses that remain with room for every key. */
  public Misses ceilingMisses() {
    return ceilingMisses;
  }

  /** A table for people. Its layout may change. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    text.append(format("%s at %,d over %,d reads: ", policy(), capacity(), reads()))
        .append(format("observed %.3f, ", observedHitRatio()))
        .append(format("forecast %.3f, ", forecastHitRatio()))
        .append(format("stationary %.3f%n%-12s", stationaryHitRatio(), "estimate at"));
    whatIfs()
        .subList(0, SCALES.size())
        .forEach(own -> text.append(format("%,12d", own.capacity())));
    for (WhatIf whatIf : whatIfs()) {
      if (whatIf.scale() == SCALES.get(0)) {
        text.append(format("%n%-12s", whatIf.policy()));
      }
      text.append(format("%12.3f", whatIf.hitRatio()));
    }
    if (!lifetimeWhatIfs().isEmpty()) {
      text.append(format("%n%-24s", "with the lifetime times"));
      lifetimeWhatIfs().forEach(life -> text.append(format("%12.1f", life.scale())));
      text.append(format("%n%-24s", policy()));
      lifetimeWhatIfs().forEach(life -> text.append(format("%12.3f", life.hitRatio())));
    }
    text.append(format("%nmisses: %s", describe(misses())))
        .append(format("%nbest policy: %s; a hit ratio of %s ", bestPolicy(), target()));
    if (capacityForTarget().isPresent()) {
      return text + format("needs about %,d", capacityForTarget().getAsLong());
    }
    return text
        + format("is out of reach%nno capacity gives over about %.3f, ", ceiling())
        + format("since these misses remain: %s", describe(ceilingMisses()));
  }

  /** Lists the causes that are above zero, the largest first. */
  private static String describe(Misses misses) {
    String causes =
        Stream.of(
                Map.entry("first", misses.first()),
                Map.entry("evicted", misses.evicted()),
                Map.entry("expired", misses.expired()),
                Map.entry("invalidated", misses.invalidated()))
            .filter(cause -> cause.getValue() > 0)
            .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
            .map(cause -> format("%s %.3f", cause.getKey(), cause.getValue()))
            .collect(Collectors.joining(", "));
    return causes.isEmpty() ? "none" : causes;
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
