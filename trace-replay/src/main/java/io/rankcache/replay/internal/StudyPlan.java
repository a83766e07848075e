package io.rankcache.replay.internal;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.internal.simulation.CacheSpec;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.replay.Lifetime;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.ReadCounts;
import io.rankcache.trace.internal.parse.ReadOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a study asks, before its trace is known.
 *
 * @param ttls null for those of a recording, or else none
 * @param idle likewise
 */
public record StudyPlan(
    List<EvictionPolicy> policies,
    List<CapacitySpec> capacities,
    @Nullable List<Lifetime> ttls,
    @Nullable Lifetime idle,
    Rules rules) {
  /** The complaint when a recording's settings come to light after a replay has begun without. */
  static final String MIXED_SOURCES =
      "a recording with lifetimes or writes follows a trace of another kind; replay it by itself, or give it first";

  /**
   * What the choice of caches depends on.
   *
   * @param objects for a sample, those that it kept
   * @param recorded the expiry of the cache that the trace is a recording of
   */
  public record Input(
      long objects, double sampleRate, boolean sized, boolean timed, ExpirySettings recorded) {
    public static Input of(ReadCounts read) {
      return new Input(
          read.objects(),
          read.sampleRate(),
          read.sized(),
          read.duration() != null,
          read.recordedExpiry());
    }
  }

  /** Whether it asks for entries that expire, so that several files must be merged by time. */
  public boolean expires() {
    return expiries(ExpirySettings.NONE).stream().anyMatch(rule -> !rule.isNone());
  }

  /**
   * The caches to try on a workload, by policy within capacity within lifetime.
   *
   * @throws TraceException if the input lacks sizes or times that they need
   */
  public List<CacheSpec> caches(Input input) {
    long objects = Math.round((double) input.objects() / input.sampleRate());
    return caches(
        input, capacities.stream().map(spec -> spec.resolve(objects)).distinct().toList());
  }

  /** The same at other capacities than the study's. */
  public List<CacheSpec> caches(Input input, List<Capacity> resolved) {
    if (!input.sized() && resolved.stream().anyMatch(Capacity::inBytes)) {
      throw new TraceException(
          "a capacity in bytes needs object sizes, and this input has none; give it in entries");
    }
    requireTimes(input.timed());
    List<CacheSpec> setups = new ArrayList<>();
    for (ExpirySettings expiry : expiries(input.recorded())) {
      for (Capacity capacity : resolved) {
        for (EvictionPolicy policy : policies) {
          if (!(capacity.inBytes() && policy.isRelative())) {
            setups.add(new CacheSpec(policy, capacity, expiry));
          }
        }
      }
    }
    return setups;
  }

  void requireTimes(boolean timed) {
    if (!timed && expires()) {
      throw new TraceException(
          "a lifetime needs times, and this input has none; name a trace's time column, or give its rate with "
              + ReadOption.REQUESTS_PER_SECOND);
    }
  }

  private List<ExpirySettings> expiries(ExpirySettings recorded) {
    long afterAccess = idle == null ? recorded.afterAccess() : micros(idle);
    if (ttls == null) {
      return List.of(new ExpirySettings(recorded.afterWrite(), afterAccess, recorded.variable()));
    }
    return ttls.stream()
        .distinct()
        .map(ttl -> new ExpirySettings(micros(ttl), afterAccess, ttl.isLogged()))
        .toList();
  }

  /** A fixed lifetime as a simulator takes it, and any other as none. */
  public static long micros(Lifetime lifetime) {
    return lifetime.duration().map(TimeUnit.MICROSECONDS::convert).orElse(RequestBatch.FOREVER);
  }
}
