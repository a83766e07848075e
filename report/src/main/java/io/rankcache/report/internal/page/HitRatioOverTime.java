package io.rankcache.report.internal.page;

import io.rankcache.replay.Findings;
import io.rankcache.replay.Observed.Stretch;
import io.rankcache.replay.Result;
import io.rankcache.replay.Trace;
import io.rankcache.report.internal.output.Text;
import io.rankcache.report.internal.page.Chart.Axis;
import io.rankcache.report.internal.page.Chart.Line;
import io.rankcache.report.internal.page.Chart.Stroke;
import io.rankcache.report.internal.page.Chart.Unit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** Charts the hit ratio during a replay, against time if the trace has enough distinct times. */
final class HitRatioOverTime {
  private static final int MOST_WINDOWS = 64;

  /** A shorter window's hit ratio is mostly noise. */
  private static final int FEWEST_REQUESTS = 100;

  /** The x axis, and where each window ends on it. */
  private record TimeAxis(String label, List<Double> ends) {}

  private HitRatioOverTime() {}

  /** Empty unless there was a replay long enough for two windows. */
  static Optional<Figure> of(Trace trace, Findings findings, List<Result> results) {
    long counted = trace.length() - findings.warmup();
    int count = (int) Math.min(MOST_WINDOWS, counted / FEWEST_REQUESTS);
    if (results.get(0).observed().isEmpty() || count < 2) {
      return Optional.empty();
    }
    TimeAxis axis = axis(trace, findings.warmup(), windows(results.get(0), count));
    boolean whole = findings.sampleRate() == 1;
    List<Line> lines = new ArrayList<>();
    for (Result result : results) {
      NavigableMap<Double, Double> ratios = ratios(windows(result, count), axis);
      lines.add(
          new Line(Phrases.name(result.policy()), lines.size(), Stroke.MARKED, whole, ratios));
    }
    String caption =
        "At %s, %s. Each point covers about %s%s."
            .formatted(
                Phrases.cache(results.get(0)),
                findings.warmup() > 0 ? "after the warm-up" : "from an empty cache",
                Text.count(counted / lines.get(0).points().size(), "request"),
                whole ? "" : " of the sample, uncorrected for the keys that it happened to draw");
    Axis x = new Axis(axis.label, Unit.NUMBER, false);
    Chart chart = new Chart("Over time", x, Axis.ratio("hit ratio"), lines, Optional.empty());
    return Optional.of(new Figure(caption, List.of(chart)));
  }

  private static List<Stretch> windows(Result result, int count) {
    List<Stretch> stretches = result.observed().orElseThrow().stretches();
    NavigableMap<Integer, Stretch> windows = new TreeMap<>();
    for (int i = 0; i < stretches.size(); i++) {
      windows.merge(i * count / stretches.size(), stretches.get(i), HitRatioOverTime::joined);
    }
    return List.copyOf(windows.values());
  }

  private static TimeAxis axis(Trace trace, long warmup, List<Stretch> windows) {
    long[] lastRequests = new long[windows.size()];
    long passed = warmup;
    for (int i = 0; i < lastRequests.length; i++) {
      passed += windows.get(i).requests();
      lastRequests[i] = passed - 1;
    }
    long[] seconds = trace.workload().hasTimes() ? trace.secondsAt(lastRequests) : new long[0];
    if (2 * Arrays.stream(seconds).distinct().count() <= windows.size()) {
      return new TimeAxis(
          "requests so far", Arrays.stream(lastRequests).mapToObj(last -> last + 1.0).toList());
    }
    long span = seconds[seconds.length - 1];
    if (span >= 3 * 86_400) {
      return clock("days", 86_400, seconds);
    }
    if (span >= 3 * 3600) {
      return clock("hours", 3600, seconds);
    }
    return span >= 3 * 60 ? clock("minutes", 60, seconds) : clock("seconds", 1, seconds);
  }

  private static TimeAxis clock(String unit, double unitSeconds, long[] seconds) {
    return new TimeAxis(
        unit + " since the first request",
        Arrays.stream(seconds).mapToObj(second -> (double) second / unitSeconds).toList());
  }

  /** Windows that end in the same second become one point. */
  private static NavigableMap<Double, Double> ratios(List<Stretch> windows, TimeAxis axis) {
    NavigableMap<Double, Stretch> byEnd = new TreeMap<>();
    for (int i = 0; i < windows.size(); i++) {
      byEnd.merge(axis.ends.get(i), windows.get(i), HitRatioOverTime::joined);
    }
    NavigableMap<Double, Double> ratios = new TreeMap<>();
    byEnd.forEach((end, sum) -> ratios.put(end, (double) sum.hits() / (double) sum.requests()));
    return ratios;
  }

  private static Stretch joined(Stretch one, Stretch other) {
    return new Stretch(one.requests() + other.requests(), one.hits() + other.hits());
  }
}
