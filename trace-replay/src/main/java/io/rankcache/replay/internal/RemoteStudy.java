package io.rankcache.replay.internal;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Profile;
import io.rankcache.predictor.internal.simulation.CacheSpec;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Study;
import io.rankcache.replay.internal.logged.LoggedFigures;
import io.rankcache.replay.internal.spool.EventSpool.Column;
import io.rankcache.trace.internal.ReadCounts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A study whose caches are replayed in other processes, by the code that a study runs in its own.
 * Each task is sent the study and the whole trace, takes every n-th cache, and sends back a small
 * part.
 */
public record RemoteStudy(
    List<Named> setups, Warmup warmup, long seed, ReadCounts trace, boolean comparing)
    implements Serializable {
  /** A trace that can be read once. */
  public interface Feed {
    /** Passes on every event, and then returns the objects' sizes, or null if there are none. */
    long @Nullable [] read(Consumer<RequestBatch> sink);
  }

  /**
   * What one task found.
   *
   * @param invalidated for the stationary model, from the first task of a comparison with deletes
   */
  public record Part(
      long warmup,
      List<Measurement> observed,
      List<Double> shuffled,
      boolean hadWrites,
      StudyFigures.Footprint footprint,
      @Nullable InvalidatedRates invalidated,
      @Nullable LoggedFigures logged)
      implements Serializable {}

  /**
   * Plans a replay, or a comparison, of a trace that was read elsewhere.
   *
   * @throws IllegalArgumentException if the study is per object, or a policy cannot be made from
   *     its name
   * @throws TraceException if the study needs sizes or times that the trace lacks
   */
  public static RemoteStudy of(Study study, ReadCounts trace, boolean comparing) {
    StudyPlan plan = StudyAccess.plan(study);
    Rules rules = plan.rules();
    if (rules.perObject()) {
      throw new IllegalArgumentException(
          "figures for each object would bring every key to one machine; leave out perObject");
    }
    rules.warmup().requireTimes(trace.duration() != null);
    List<Named> setups = plan.caches(StudyPlan.Input.of(trace)).stream().map(Named::of).toList();
    return new RemoteStudy(setups, rules.warmup(), rules.seed(), trace, comparing);
  }

  /** A setup that another process can make again. */
  public record Named(String policy, long amount, Capacity.Unit unit, ExpirySettings expiry)
      implements Serializable {
    static Named of(CacheSpec setup) {
      EvictionPolicy policy = setup.policy();
      try {
        if (EvictionPolicy.parse(policy.name()).equals(policy)) {
          return new Named(
              policy.name(), setup.capacity().amount(), setup.capacity().unit(), setup.expiry());
        }
      } catch (IllegalArgumentException e) {
        throw unnamed(policy);
      }
      throw unnamed(policy);
    }

    CacheSpec setup() {
      return new CacheSpec(EvictionPolicy.parse(policy), new Capacity(amount, unit), expiry);
    }

    private static IllegalArgumentException unnamed(EvictionPolicy policy) {
      return new IllegalArgumentException(
          "policy '" + policy + "' cannot be sent to another process; give its class's name");
    }
  }

  /** How many caches there are, and so the most tasks that can be of use. */
  public int caches() {
    return setups.size();
  }

  /** Whether the feed must give times. */
  public boolean needsTimes() {
    return warmup.isTime()
        || trace.realExpired() > 0
        || setups.stream().anyMatch(setup -> !setup.expiry().isNone());
  }

  /**
   * Replays one task's caches in turn, on this thread.
   *
   * @param task from 0
   * @param heartbeat is run often, and may throw to end the task
   * @throws TraceException if the warm-up covers the trace
   */
  public Part replay(int task, int tasks, Feed feed, Runnable heartbeat) {
    List<CacheSpec> mine =
        IntStream.iterate(task, i -> i < caches(), i -> i + tasks)
            .mapToObj(i -> setups.get(i).setup())
            .toList();
    Rules rules = new Rules(warmup, seed, false, (done, total) -> heartbeat.run());
    Set<Column> columns = SpooledReplay.columns(mine);
    if (warmup.isTime()) {
      columns.add(Column.TIMES);
    }
    try (TraceSpooler spooler = new TraceSpooler(columns)) {
      long[] sizes = feed.read(spooler);
      SpooledTrace sequence = spooler.finish(trace, sizes == null ? null : id -> sizes[id]);
      try (Experiment experiment = new Experiment(sequence, mine, rules, 1, false)) {
        boolean hadWrites = sequence.events().hasOperations();
        InvalidatedRates rates =
            hadWrites && comparing && task == 0 && trace.sampleRate() == 1
                ? InvalidatedRates.of(sequence)
                : null;
        return new Part(
            experiment.warmup(),
            experiment.observed(),
            comparing ? experiment.shuffled() : List.of(),
            hadWrites,
            StudyFigures.Footprint.of(trace, sizes),
            rates == null ? null : rates.grouped(),
            sequence.loggedFigures());
      }
    }
  }

  /**
   * Joins the parts and, for a comparison, predicts from the profile.
   *
   * @param parts one from each task, in their order
   * @param paths the trace's distinct keys with queries ignored
   */
  public Findings findings(List<Part> parts, Profile profile, long paths) {
    List<CacheSpec> all = setups.stream().map(Named::setup).toList();
    Part first = parts.get(0);
    Models models =
        first.hadWrites() ? Models.of(profile, first.invalidated()) : Models.of(profile, false);
    List<Predicted> predicted = comparing ? models.predict(all) : List.of();
    List<CacheFigures> results = new ArrayList<>();
    for (int i = 0; i < all.size(); i++) {
      Part found = parts.get(i % parts.size());
      int turn = i / parts.size();
      results.add(
          new CacheFigures(
              all.get(i),
              found.observed().get(turn),
              comparing ? found.shuffled().get(turn) : null,
              comparing ? predicted.get(i) : null));
    }
    return StudyAccess.findings(
        new StudyFigures(
            null,
            trace.writes() == 0 ? null : first.footprint(),
            () -> Warnings.aboutInput(trace, () -> paths, results),
            comparing ? profile : null,
            first.logged(),
            trace.sampleRate(),
            first.warmup(),
            results));
  }
}
