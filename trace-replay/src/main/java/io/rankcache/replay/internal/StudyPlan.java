package io.rankcache.replay.internal;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.internal.simulation.CacheSpec;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.ReadCounts;
import java.util.ArrayList;
import java.util.List;

/** What a study asks, before its trace is known. */
public record StudyPlan(
    List<EvictionPolicy> policies, List<CapacitySpec> capacities, ExpiryPlan expiry, Rules rules) {
  /** The error if a recording's lifetimes or writes appear after a replay began without them. */
  public static final String MIXED_SOURCES =
      "a recording with lifetimes or writes follows a trace of another kind; replay it by itself, or give it first";

  /**
   * What the choice of caches depends on.
   *
   * @param objects the distinct objects; for a sample, only the sampled ones
   * @param recorded the expiry of the cache that the trace is a recording of
   */
  public record Input(
      long objects,
      double sampleRate,
      boolean sized,
      boolean timed,
      ExpirySettings recorded,
      boolean flagNames) {
    public static Input of(ReadCounts read) {
      return new Input(
          read.objects(),
          read.sample().rate(),
          read.sizes().known(),
          read.hasTimes(),
          read.layout().recordedExpiry(),
          read.layout().flagNames());
    }
  }

  /**
   * The caches to try on a workload, ordered by lifetime, then capacity, then policy.
   *
   * @throws TraceException if the input lacks sizes or times that they need
   */
  public List<CacheSpec> caches(Input input) {
    long objects = Math.round((double) input.objects() / input.sampleRate());
    return caches(
        input, capacities.stream().map(spec -> spec.resolve(objects)).distinct().toList());
  }

  /** As {@link #caches(Input)}, at the given capacities instead of the study's. */
  public List<CacheSpec> caches(Input input, List<Capacity> resolved) {
    if (!input.sized() && resolved.stream().anyMatch(Capacity::inBytes)) {
      throw new TraceException(
          "a capacity in bytes needs object sizes, and this input has none; give it in entries");
    }
    expiry.requireTimes(input.timed(), input.flagNames());
    List<CacheSpec> setups = new ArrayList<>();
    for (ExpirySettings settings : expiry.settings(input.recorded())) {
      for (Capacity capacity : resolved) {
        for (EvictionPolicy policy : policies) {
          if (!(capacity.inBytes() && policy.isRelative())) {
            setups.add(new CacheSpec(policy, capacity, settings));
          }
        }
      }
    }
    return setups;
  }
}
