package io.rankcache.replay;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Profile;
import io.rankcache.predictor.Rates;
import io.rankcache.predictor.internal.simulation.CacheSpec;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.replay.internal.CapacitySpec;
import io.rankcache.replay.internal.ExpiryPlan;
import io.rankcache.replay.internal.Rules;
import io.rankcache.replay.internal.SpooledTrace;
import io.rankcache.replay.internal.StudyPlan;
import io.rankcache.replay.internal.Warmup;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.TraceSource;
import io.rankcache.trace.internal.ReadCounts;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Replays, predicts or compares every policy at every capacity and lifetime, across the cores.
 *
 * <pre>{@code
 * try (Trace trace = Trace.read(Path.of("access.log.gz"))) {
 *   Findings findings = new Study().policies("lru", "irp").capacities("1000", "10%").compare(trace);
 *   for (Result result : findings.results()) {
 *     System.out.println(result.policy() + " " + result.gap().orElseThrow().explanation());
 *   }
 * }
 * }</pre>
 *
 * <p>The setters change this study and return it, and are not safe for several threads. Whatever
 * replays a trace throws {@link TraceException} if the trace cannot be used (it has no sizes for a
 * capacity in bytes or no times for a lifetime, say, or the warm-up covers it), and {@link
 * UncheckedIOException} if a temporary file fails.
 */
public final class Study {
  private static final String[] USUAL_POLICIES = {"lru", "kru:50%", "mru", "irp", "random", "fifo"};
  private static final String[] USUAL_IN_A_REPLAY =
      Stream.concat(Arrays.stream(USUAL_POLICIES), Stream.of("adaptive", "caffeine"))
          .toArray(String[]::new);
  private static final String[] USUAL_CAPACITIES = {"1%", "10%", "25%"};

  private @Nullable List<EvictionPolicy> policies;
  private List<CapacitySpec> capacities = parse(USUAL_CAPACITIES);
  private @Nullable List<Lifetime> ttls;
  private @Nullable Lifetime idle;
  private Warmup warmup = Warmup.NONE;
  private long seed;
  private boolean perObject;
  private ReadOptions.Progress progress = (done, total) -> {};

  /**
   * A study of lru, kru:50% (not with bytes), mru, irp, random and fifo, at 1%, 10% and 25% of the
   * objects. Whatever replays a trace also tries adaptive and caffeine, which have no model.
   */
  public Study() {}

  /**
   * Chooses the policies by their {@linkplain EvictionPolicy#parse names}.
   *
   * @throws IllegalArgumentException as {@link #policies(List)} does, or for an unknown name
   */
  public Study policies(String... names) {
    return policies(Arrays.stream(names).map(EvictionPolicy::parse).toList());
  }

  /**
   * Chooses the policies.
   *
   * @throws IllegalArgumentException if there is none, or one has no meaning at a chosen capacity
   */
  public Study policies(List<EvictionPolicy> policies) {
    requireUsable(policies, capacities);
    this.policies = List.copyOf(policies);
    return this;
  }

  /**
   * Chooses the capacities: entries ({@code 1000}), a share of the distinct objects ({@code 10%},
   * rounded down and at least 1) or bytes ({@code 4096B}, {@code 64MiB}, {@code 1.5GB}).
   *
   * @throws IllegalArgumentException if there is none, one is not understood or holds nothing, or a
   *     chosen policy has no meaning at it
   */
  public Study capacities(String... capacities) {
    List<CapacitySpec> parsed = parse(capacities);
    requireUsable(
        Objects.requireNonNullElse(policies, List.of(EvictionPolicy.parse("lru"))), parsed);
    this.capacities = parsed;
    return this;
  }

  /**
   * Chooses the times to live, {@linkplain Lifetime#parse as text}.
   *
   * @throws IllegalArgumentException if there is none, or one is not understood or not positive
   */
  public Study ttl(String... lifetimes) {
    return ttl(Arrays.stream(lifetimes).map(Lifetime::parse).toList());
  }

  /**
   * Chooses how long an entry lives after it is loaded or written. Each lifetime gets its own
   * results. The default is none, or for a recording the recorded cache's.
   *
   * @throws IllegalArgumentException if the list is empty
   */
  public Study ttl(List<Lifetime> lifetimes) {
    if (lifetimes.isEmpty()) {
      throw new IllegalArgumentException("a study needs at least one lifetime, which may be none");
    }
    ttls = List.copyOf(lifetimes);
    return this;
  }

  /**
   * Chooses the idle limit, {@linkplain Lifetime#parse as text}.
   *
   * @throws IllegalArgumentException unless it is a positive time or {@code none}
   */
  public Study idle(String lifetime) {
    return idle(Lifetime.parse(lifetime));
  }

  /**
   * Chooses a fixed idle limit.
   *
   * @throws IllegalArgumentException unless it is positive
   */
  public Study idle(Duration lifetime) {
    return idle(Lifetime.of(lifetime));
  }

  /**
   * Chooses how long an entry lives after it was last used. The default is no limit, or for a
   * recording the recorded cache's.
   *
   * @throws IllegalArgumentException for {@link Lifetime#LOGGED}
   */
  public Study idle(Lifetime lifetime) {
    if (lifetime.isLogged()) {
      throw new IllegalArgumentException(
          "an idle limit cannot be 'logged'; give a time (90s, 10m, 2h, 1d) or none");
    }
    idle = lifetime;
    return this;
  }

  /**
   * Leaves the start of each replay uncounted: requests ({@code 10000}), a share ({@code 20%}) or a
   * time ({@code 90s}, {@code 30m}, {@code 2h}, {@code 1d}). Predictions use the whole trace.
   *
   * @throws IllegalArgumentException if the text is none of these
   */
  public Study warmup(String length) {
    warmup = Warmup.parse(length);
    return this;
  }

  /** Seeds the shuffle and random eviction. The default is 0, as in the live cache. */
  public Study seed(long seed) {
    this.seed = seed;
    return this;
  }

  /** Keeps each object's hits, at 8 bytes for each object and result. */
  public Study perObject(boolean wanted) {
    perObject = wanted;
    return this;
  }

  /** Reports the requests replayed and their total, from any thread but one call at a time. */
  public Study progress(ReadOptions.Progress listener) {
    progress = Objects.requireNonNull(listener);
    return this;
  }

  /**
   * Reads sources as this study needs them: merged by time if it has a lifetime, since the replay's
   * clock never goes back and would stand still through an older log.
   */
  public Trace read(List<TraceSource> sources, ReadOptions options) {
    return Trace.read(sources, merging(options));
  }

  /**
   * Reads and replays a trace as fast as possible. Up to four caches are fed as it is read, with no
   * temporary file, unless something needs a second pass: a share, bytes, {@code opt}, a sample,
   * logged lifetimes, writes, or a warm-up that is not a count.
   */
  public Findings replay(List<TraceSource> sources, ReadOptions options) {
    return LocalStudy.replay(plan(), sources, merging(options));
  }

  /** Replays a trace, which gives each result its {@link Result#observed} part. */
  public Findings replay(Trace trace) {
    return LocalStudy.replay(plan(), trace.workload(), trace.spooled(), null);
  }

  /** Gives each result all its parts: observed, shuffled, stationary, forecast and the gap. */
  public Findings compare(Trace trace) {
    return LocalStudy.replay(plan(), trace.workload(), trace.spooled(), trace);
  }

  /**
   * Gives each result its observed part, by replays on a cluster.
   *
   * @throws IllegalArgumentException if the study is per object, or has a policy that another
   *     process cannot make from its name
   */
  public Findings replayOn(RemoteTrace trace) {
    return RemoteStudy.run(plan(), trace, false);
  }

  /**
   * As {@link #replayOn}, and gives each result all its parts. Predictions are from the profile.
   */
  public Findings compareOn(RemoteTrace trace) {
    return RemoteStudy.run(plan(), trace, true);
  }

  /**
   * Finds the entries that each policy needs for a hit ratio.
   *
   * @see #size(Trace, double, Capacity.Unit)
   */
  public List<ReplaySize> size(Trace trace, double target) {
    return size(trace, target, Capacity.Unit.ENTRIES);
  }

  /**
   * Finds the capacity that each policy needs for a hit ratio, in at most 20 replays each. The
   * sizes are ordered by lifetime, then policy. The study's own capacities play no part.
   *
   * @throws IllegalArgumentException unless the target is above 0 and at most 1, or if a chosen
   *     policy has no meaning in the unit
   */
  public List<ReplaySize> size(Trace trace, double target, Capacity.Unit unit) {
    if (!(target > 0 && target <= 1)) {
      throw new IllegalArgumentException(
          "the target must be a hit ratio above 0 and at most 1, such as 0.9, not " + target);
    }
    SpooledTrace spooled = trace.spooled();
    Capacity everything = CapacitySearch.everything(spooled, unit);
    if (policies != null) {
      policies.forEach(policy -> everything.requireUsable(policy, true));
    }
    StudyPlan plan = plan();
    List<CacheSpec> setups = plan.caches(StudyPlan.Input.of(spooled.counts()), List.of(everything));
    try (Experiment experiment =
        new Experiment(spooled, setups, plan.rules(), CapacitySearch.REPLAYS, true)) {
      List<CapacitySearch> searches =
          experiment.each(setup -> CapacitySearch.run(experiment, setup, target));
      List<Result> ceilings =
          searches.stream()
              .map(found -> new Result(found.found(), found.ceiling(), null, null))
              .toList();
      Findings findings = new Findings(trace.input(), null, experiment.warmup(), ceilings);
      Optional<LoggedCache> logged = findings.logged(false);
      return searches.stream().map(found -> new ReplaySize(found, findings, logged)).toList();
    }
  }

  /** Gives each result its stationary prediction and its forecast, with no replay. */
  public Findings predict(Trace trace) {
    SpooledTrace spooled = trace.spooled();
    List<Result> caches = predict(StudyPlan.Input.of(spooled.counts()), Models.of(trace, spooled));
    return new Findings(trace.input(), trace.profile(), 0, caches);
  }

  /**
   * Gives each result its stationary prediction and its forecast.
   *
   * @throws TraceException if a capacity is in bytes and the profile has no sizes, or there is a
   *     lifetime and it has no duration
   */
  public Findings predict(Profile profile) {
    List<Result> caches =
        predict(StudyPlan.Input.of(ReadCounts.of(profile)), Models.of(profile, false));
    return new Findings(null, profile, 0, caches);
  }

  /**
   * Gives each result its stationary prediction. With a lifetime, the rates are requests a second.
   *
   * @throws TraceException if a capacity is in bytes and the rates have no sizes
   */
  public Findings predict(Rates rates) {
    StudyPlan.Input input =
        new StudyPlan.Input(rates.objects(), 1, rates.hasSizes(), true, ExpirySettings.NONE, false);
    return new Findings(null, null, 0, predict(input, Models.of(rates)));
  }

  private List<Result> predict(StudyPlan.Input input, Models models) {
    List<CacheSpec> setups = plan(USUAL_POLICIES).caches(input);
    return Result.zip(setups, List.of(), List.of(), models.predict(setups));
  }

  private ReadOptions merging(ReadOptions options) {
    return plan().expiry().expires() ? options.withMergeByTime(true) : options;
  }

  private StudyPlan plan() {
    return plan(USUAL_IN_A_REPLAY);
  }

  private StudyPlan plan(String[] usual) {
    List<EvictionPolicy> chosen =
        policies != null ? policies : Arrays.stream(usual).map(EvictionPolicy::parse).toList();
    return new StudyPlan(
        chosen,
        capacities,
        new ExpiryPlan(ttls, idle),
        new Rules(warmup, seed, perObject, progress));
  }

  private static List<CapacitySpec> parse(String... capacities) {
    return Arrays.stream(capacities).map(CapacitySpec::parse).toList();
  }

  private static void requireUsable(List<EvictionPolicy> policies, List<CapacitySpec> capacities) {
    if (policies.isEmpty() || capacities.isEmpty()) {
      throw new IllegalArgumentException("a study needs at least one policy and one capacity");
    }
    for (CapacitySpec capacity : capacities) {
      policies.forEach(policy -> capacity.resolve(1).requireUsable(policy, true));
    }
  }
}
