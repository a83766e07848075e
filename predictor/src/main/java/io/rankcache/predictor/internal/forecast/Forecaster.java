package io.rankcache.predictor.internal.forecast;

import io.rankcache.EvictionPolicy;
import io.rankcache.internal.policy.PolicyTraits;
import io.rankcache.internal.policy.PolicyTraits.Engine;
import io.rankcache.internal.policy.PolicyTraits.Family;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.ProfileTables;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** Chooses the model for a policy and capacity, and says where it cannot be trusted. */
public final class Forecaster {
  /** A cache or a rank K of fewer objects than this is too small for averages to describe. */
  private static final int FEW_OBJECTS = 10;

  /** Below this many requests, chance alone moves a hit ratio by several points. */
  private static final int FEW_REQUESTS = 1000;

  /**
   * Warns if the hit ratios with an LRU window 10% longer and 10% shorter differ by more than this.
   * With independent requests they differ by at most 0.2/e, about 0.074.
   */
  private static final double CLIFF = 0.1;

  /** A bin of long gaps above this share suggests a loop. Independent requests reach 0.044. */
  private static final double LOOP = 0.05;

  private final ProfileTables summary;
  private final double samplingRate;
  private final GapTable requests;
  private final double length;
  private final long objects;

  public Forecaster(ProfileTables summary, GapShape shape, double samplingRate) {
    this.summary = summary;
    this.samplingRate = samplingRate;
    length = (double) summary.requests();
    objects = summary.objects();
    double[][] weights = new double[shape.stretches()][];
    Arrays.setAll(
        weights,
        stretch ->
            Arrays.stream(Arrays.copyOf(summary.stretches()[stretch], shape.bins()))
                .asDoubleStream()
                .toArray());
    requests = new GapTable(shape, weights);
  }

  /** The hit ratio of a cache that never evicts. */
  public double ceiling() {
    return (double) (summary.requests() - objects) / length;
  }

  public Estimate forecast(EvictionPolicy policy, Capacity capacity) {
    ProfileTables.Sizes sizes = summary.sizes();
    capacity.requireUsable(policy, sizes != null);
    return switch (PolicyTraits.of(policy).family()) {
      case LRU, KRU, RANDOM, FIFO ->
          capacity.inBytes() && sizes != null
              ? inBytes(policy, capacity.amount(), sizes)
              : inEntries(policy, capacity.amount());
      case KRP, NONE ->
          Estimate.none("No forecast is known for '" + policy + "'; replay the trace instead.");
    };
  }

  private Estimate inEntries(EvictionPolicy policy, long entries) {
    double capacity = (double) entries * samplingRate;
    if (capacity >= (double) objects) {
      return everythingFits(OptionalDouble.empty());
    }
    if (capacity < 1) {
      return Estimate.none(
          "This cache would hold less than one of the sampled objects; sample more of the keys.");
    }
    double victimRank = Math.max(1, (double) policy.victimRank(entries) * samplingRate);
    // Every policy is LRU when there is one entry.
    Model model =
        victimRank < capacity
            ? kru(victimRank, capacity)
            : model(
                capacity == 1 ? Family.LRU : PolicyTraits.of(policy).family(),
                requests,
                capacity,
                false);
    Optional<String> caution =
        smallRank(victimRank, capacity)
            .or(() -> model.caution().apply(requests))
            .or(() -> smallCache(capacity))
            .or(this::thinEvidence);
    return new Estimate(hitRatio(model, requests), OptionalDouble.empty(), model.name(), caution);
  }

  private Estimate inBytes(EvictionPolicy policy, long bytes, ProfileTables.Sizes sizes) {
    PolicyTraits traits = PolicyTraits.of(policy);
    if (traits.family() == Family.KRU) {
      return Estimate.none(
          "No forecast is known for '" + policy + "' in bytes; give entries, or replay the trace.");
    }
    if (traits.engine() == Engine.FLUSHING_LRU && sizes.largest() > bytes) {
      return Estimate.none(
          "An object larger than the cache empties '" + policy + "', so replay the trace.");
    }
    double capacity = (double) bytes * samplingRate;
    ByteLoad load = ByteLoad.of(requests, sizes, (double) bytes);
    if (capacity >= (double) sizes.bytes() && sizes.bytes() < Long.MAX_VALUE) {
      return everythingFits(byteHitRatio(load, load.bytes().repeats()));
    }
    Model model = model(traits.family(), load.bytes(), capacity, true);
    Optional<String> caution =
        largeObjects(sizes, (double) bytes, capacity)
            .or(() -> model.caution().apply(load.requests()))
            .or(this::thinEvidence);
    return new Estimate(
        hitRatio(model, load.requests()),
        byteHitRatio(load, model.hits().applyAsDouble(load.bytes())),
        model.name(),
        caution);
  }

  /**
   * A solved model.
   *
   * @param hits the weight of a table's requests that hit
   * @param caution what in those requests the model handles badly, if anything
   */
  private record Model(
      String name, ToDoubleFunction<GapTable> hits, Function<GapTable, Optional<String>> caution) {}

  private Model model(Family family, GapTable load, double capacity, boolean inBytes) {
    if (family == Family.RANDOM) {
      MissClock clock = new MissClock(load, requests, MissClock.random(capacity, inBytes));
      return new Model("survival of evictions", clock::hits, table -> Optional.empty());
    }
    ReuseWindows windows = new ReuseWindows(load, capacity);
    if (family == Family.FIFO) {
      MissClock clock =
          new MissClock(load, requests, new FifoRule(load, requests, summary.gapPairs(), capacity));
      return new Model(
          "age in the queue",
          clock::hits,
          table ->
              unsteady(windows, table)
                  .or(() -> cascade(windows, new ReuseWindows(load, capacity / 2), table)));
    }
    return new Model("reuse windows", windows::hits, table -> unsteady(windows, table));
  }

  private Model kru(double victimRank, double capacity) {
    ReuseWindows top = new ReuseWindows(requests, victimRank);
    return new Model(
        "reuse windows and retention below rank K",
        table -> KruForecast.hits(table, top, victimRank, capacity),
        table -> unsteady(top, table));
  }

  private double hitRatio(Model model, GapTable table) {
    return Math.max(0, Math.min(ceiling(), model.hits().applyAsDouble(table) / length));
  }

  private static OptionalDouble byteHitRatio(ByteLoad load, double hitBytes) {
    return load.allBytes() > 0
        ? OptionalDouble.of(Math.max(0, Math.min(1, hitBytes / load.allBytes())))
        : OptionalDouble.empty();
  }

  private Estimate everythingFits(OptionalDouble byteHitRatio) {
    return new Estimate(ceiling(), byteHitRatio, "only first requests miss", sample());
  }

  private static Optional<String> smallRank(double victimRank, double capacity) {
    return when(
        victimRank < capacity && (victimRank < FEW_OBJECTS || victimRank < capacity / 10),
        "With so small a K, what stays cached depends on an order of requests that the profile"
            + " does not keep, so confirm this by replay.");
  }

  private Optional<String> unsteady(ReuseWindows windows, GapTable table) {
    if (windows.hits(table, 1.1) - windows.hits(table, 0.9) > CLIFF * length) {
      return Optional.of(
          "Many requests return just as they would be evicted, as in a loop near the cache's size,"
              + " so a slightly different capacity may give a very different hit ratio.");
    }
    return when(
        windows.jumps(table) > CLIFF * length,
        "The traffic changes faster than the profile can follow, so confirm this by replay.");
  }

  private Optional<String> cascade(ReuseWindows whole, ReuseWindows half, GapTable table) {
    return when(
        requests.shape().largestLongBin() > LOOP * length
            && whole.hits(table) - half.hits(table) > LOOP * length,
        "The trace seems to have a loop that needs most of this cache, where each FIFO miss can cause the"
            + " next, so confirm this by replay.");
  }

  private static Optional<String> smallCache(double capacity) {
    return when(
        capacity > 1 && capacity < FEW_OBJECTS,
        "The cache holds too few objects for the model's averages, so confirm this by replay.");
  }

  /** Warns if objects that each exceed a tenth of the cache add up to over a quarter of it. */
  private static Optional<String> largeObjects(
      ProfileTables.Sizes sizes, double limit, double capacity) {
    double largeBytes =
        Arrays.stream(sizes.groups())
            .filter(row -> (double) row[2] <= limit && (double) row[2] > capacity / FEW_OBJECTS)
            .mapToDouble(row -> (double) row[0] * (double) row[2])
            .sum();
    return when(
        largeBytes > capacity / 4,
        "Some objects are so large that each flushes much of this cache, so confirm this by"
            + " replay.");
  }

  private Optional<String> thinEvidence() {
    return sample()
        .or(
            () ->
                when(
                    length < FEW_REQUESTS,
                    "The trace is so short that chance alone may move this by several points."));
  }

  private Optional<String> sample() {
    return when(
        samplingRate < 1,
        "The profile is of a sample of the keys, which misleads if a few keys take much of the"
            + " traffic.");
  }

  private static Optional<String> when(boolean applies, String caution) {
    return applies ? Optional.of(caution) : Optional.empty();
  }
}
