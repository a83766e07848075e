package io.rankcache.replay.internal;

import io.rankcache.predictor.internal.simulation.CacheSpec;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Lifetime;
import io.rankcache.replay.internal.logged.LoggedFigures;
import io.rankcache.trace.internal.ReadCounts;
import io.rankcache.trace.internal.parse.ReadOption;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** Finds what could make a study's results mislead. */
public final class Warnings {
  /** A sample's cache of fewer entries than this is ruled by which keys happened to be drawn. */
  private static final long SMALLEST_TRUSTED = 100;

  /** The rise in the best possible hit ratio that makes queries worth a mention. */
  private static final double QUERY_EFFECT = 0.05;

  /** The share of requests out of order that is worth a mention. */
  private static final double LATE_SHARE = 0.01;

  private static final long SECOND = 1_000_000;

  private Warnings() {}

  public static List<String> about(Findings findings, StudyFigures figures) {
    List<String> warnings = new ArrayList<>();
    if (findings.sampleRate() < 1) {
      sample(findings, warnings);
    }
    lifetimes(figures, warnings);
    if (findings.warmup() > 0
        && findings.results().stream().anyMatch(result -> result.forecast().isPresent())) {
      warnings.add("The forecast is for the whole trace from an empty cache, warm-up included.");
    }
    return List.copyOf(warnings);
  }

  /** Asks for the number of keys without their queries only if the input is an access log. */
  public static List<String> aboutInput(
      ReadCounts input, LongSupplier paths, List<CacheFigures> caches) {
    List<String> warnings = new ArrayList<>(input.warnings());
    if (input.accessLog()) {
      queries(input, paths.getAsLong(), warnings);
    }
    aboutClock(
            input,
            caches.stream()
                .filter(cache -> cache.observed() != null)
                .map(cache -> cache.setup().expiry()))
        .ifPresent(warnings::add);
    return warnings;
  }

  /**
   * A sentence on the first lifetime that has a fraction of a second, if the trace's times lack
   * one.
   */
  public static Optional<String> aboutClock(ReadCounts input, Stream<ExpirySettings> rules) {
    return rules
        .flatMap(rule -> Stream.of(rule.afterWrite(), rule.afterAccess()))
        .filter(
            micros ->
                micros != RequestBatch.FOREVER && micros % SECOND != 0 && inWholeSeconds(input))
        .findFirst()
        .map(
            micros ->
                "The trace's times seem to be whole seconds, so a lifetime of %s acts as %s."
                    .formatted(lifetime(micros), lifetime((micros / SECOND + 1) * SECOND)));
  }

  /** Goes by the first few times and the last, so that a replay need not test each one. */
  private static boolean inWholeSeconds(ReadCounts input) {
    return input.duration() != null
        && input.span().toNanosPart() == 0
        && input.firstRequests().stream().allMatch(request -> request.time() % SECOND == 0);
  }

  private static Lifetime lifetime(long micros) {
    return Lifetime.of(Duration.of(micros, ChronoUnit.MICROS));
  }

  private static void lifetimes(StudyFigures figures, List<String> warnings) {
    double late =
        figures.caches().stream()
            .map(CacheFigures::observed)
            .filter(Objects::nonNull)
            .mapToDouble(
                run -> (double) run.lateEvents() / (double) (figures.warmup() + run.requests()))
            .max()
            .orElse(0);
    if (late > LATE_SHARE) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "%.0f%% of the requests are further out of order than the lifetime. The clock never runs backwards, so they count as made at the latest time before them; sort the trace by time.",
              100 * Math.min(1, late)));
    }
    LoggedFigures logged = figures.logged();
    if (logged == null
        || figures.caches().stream().noneMatch(cache -> cache.setup().expiry().variable())) {
      return;
    }
    warnings.addAll(logged.implied().cautions());
    if (logged.setsLifetimes() && !logged.implied().isKnown()) {
      warnings.add(
          "The log's verdicts show no object both loaded and expired, so under 'logged' nothing expires."
              + (logged.expired() > 0
                  ? " If it has the newest request first, sort it by time."
                  : ""));
    }
  }

  private static void queries(ReadCounts log, long paths, List<String> warnings) {
    double ceiling = 1 - (double) log.objects() / (double) log.requests();
    double ceilingByPath = 1 - (double) paths / (double) log.requests();
    if (ceilingByPath - ceiling >= QUERY_EFFECT) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "Query strings split %,d %s into %,d keys. If your cache ignores them, use %s: the best possible hit ratio rises from %.1f%% to %.1f%%.",
              paths,
              paths == 1 ? "path" : "paths",
              log.objects(),
              ReadOption.IGNORE_QUERY,
              100 * ceiling,
              100 * ceilingByPath));
    }
  }

  private static void sample(Findings findings, List<String> warnings) {
    if (findings.results().stream()
        .anyMatch(
            result ->
                result.observed().isPresent() && CacheSpec.isBiasedBySampling(result.policy()))) {
      warnings.add(
          "Sampling biases irp and krp, often upwards by several points, and their intervals do not cover that; replay them without "
              + ReadOption.SAMPLE
              + ".");
    }
    long smallest = (long) Math.ceil(SMALLEST_TRUSTED / findings.sampleRate());
    if (findings.capacities().stream()
        .anyMatch(capacity -> !capacity.inBytes() && capacity.amount() < smallest)) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "A capacity under %,d leaves this sample a cache of fewer than %d entries, which is too few to trust; sample more.",
              smallest,
              SMALLEST_TRUSTED));
    }
  }
}
