package io.rankcache.report.internal.page;

import io.rankcache.EvictionPolicy;
import io.rankcache.internal.policy.PolicyTraits;
import io.rankcache.predictor.Capacity;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Lifetime;
import io.rankcache.replay.LoggedCache;
import io.rankcache.replay.Observed;
import io.rankcache.replay.Result;
import io.rankcache.replay.Study;
import io.rankcache.report.internal.output.MissCause;
import io.rankcache.report.internal.output.ResultExpiry;
import io.rankcache.report.internal.output.Text;
import io.rankcache.report.internal.output.WorkloadSummary;
import io.rankcache.report.internal.page.Chart.Axis;
import io.rankcache.report.internal.page.Chart.Line;
import io.rankcache.report.internal.page.Chart.Stroke;
import io.rankcache.report.internal.page.Chart.Unit;
import io.rankcache.trace.internal.ReadCounts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Hit ratio and misses against the TTL, for one policy at one capacity. */
final class LifetimeFigure {
  /** Round lifetimes, each about three times the last. */
  private static final List<Lifetime> STEPS =
      Stream.of("1s 3s 10s 30s 1m 3m 10m 30m 1h 3h 12h 1d 3d 7d 30d".split(" "))
          .map(Lifetime::parse)
          .toList();

  /** Each step takes a replay, so a long trace gets every second one. */
  private static final int MOST_STEPS = 8;

  private LifetimeFigure() {}

  /**
   * Replays the findings' first policy at lifetimes shorter than the trace. Empty if there was no
   * replay, or the trace has no times or spans too little.
   */
  static Optional<Figure> of(
      WorkloadSummary summary,
      Findings findings,
      Capacity capacity,
      Supplier<Study> studies,
      Function<Study, Findings> replay) {
    ReadCounts counts = summary.counts();
    Optional<EvictionPolicy> policy =
        findings.results().stream()
            .filter(result -> result.observed().isPresent() && result.capacity().equals(capacity))
            .map(Result::policy)
            .filter(each -> !PolicyTraits.of(each).needsFuture())
            .findFirst();
    List<Lifetime> steps = counts == null ? List.of() : steps(counts.span(), findings.ttls());
    if (policy.isEmpty() || steps.size() < 2) {
      return Optional.empty();
    }
    Study study =
        ResultExpiry.first(findings)
            .applyTo(studies.get())
            .perObject(false)
            .policies(List.of(policy.get()))
            .capacities(capacity.amount() + (capacity.inBytes() ? "B" : ""))
            .ttl(Stream.concat(Stream.of(Lifetime.NONE), steps.stream()).toList());
    Findings byTtl = replay.apply(study);
    List<Result> results = byTtl.results();
    boolean whole = findings.sampleRate() == 1;
    List<Line> lines = new ArrayList<>();
    lines.add(new Line("hit", 0, Stroke.MARKED, whole, points(results, Observed::hitRatio)));
    List<MissCause> causes = List.of(MissCause.EVICTED, MissCause.EXPIRED, MissCause.INVALIDATED);
    for (MissCause cause : causes) {
      if (cause.occursIn(results)) {
        lines.add(
            new Line(
                Text.name(cause),
                1 + causes.indexOf(cause),
                Stroke.MARKED,
                whole,
                points(results, cause::share)));
      }
    }
    String caption =
        "The hits of %s at %s, and its misses by cause, if every entry expired that long after its write. With no TTL it hits %s."
            .formatted(
                Phrases.name(policy.get()),
                Text.size(capacity),
                Phrases.percent(results.get(0).observed().orElseThrow().hitRatio(), whole));
    // Requests out of time order matter only under a lifetime, so the page may not have warned yet.
    List<String> known = findings.warnings();
    for (String warning : byTtl.warnings()) {
      caption += known.contains(warning) ? "" : " " + Text.printable(Text.asFlags(warning));
    }
    Optional<Chart.Mark> mark =
        findings
            .logged()
            .flatMap(LoggedCache::lifetime)
            .map(logged -> new Chart.Mark("logged", Text.seconds(logged)));
    Axis x = new Axis("TTL", Unit.SECONDS, true);
    return Optional.of(
        new Figure(
            caption,
            List.of(new Chart("Lifetime", x, Axis.ratio("share of requests"), lines, mark))));
  }

  private static List<Lifetime> steps(Duration span, List<Lifetime> asked) {
    List<Lifetime> shorter =
        STEPS.stream().filter(step -> step.duration().orElseThrow().compareTo(span) < 0).toList();
    int stride = shorter.size() > MOST_STEPS ? 2 : 1;
    Stream<Lifetime> spaced =
        IntStream.range(0, shorter.size())
            .filter(i -> (shorter.size() - 1 - i) % stride == 0)
            .mapToObj(shorter::get);
    return Stream.concat(spaced, asked.stream().filter(ttl -> ttl.duration().isPresent()))
        .distinct()
        .toList();
  }

  private static NavigableMap<Double, Double> points(
      List<Result> results, ToDoubleFunction<Observed> share) {
    NavigableMap<Double, Double> points = new TreeMap<>();
    for (Result result : results) {
      result
          .ttl()
          .duration()
          .ifPresent(
              ttl ->
                  points.put(
                      Text.seconds(ttl), share.applyAsDouble(result.observed().orElseThrow())));
    }
    return points;
  }
}
