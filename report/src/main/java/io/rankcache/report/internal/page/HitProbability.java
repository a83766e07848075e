package io.rankcache.report.internal.page;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Prediction;
import io.rankcache.predictor.Profile;
import io.rankcache.predictor.Rates;
import io.rankcache.replay.Observed;
import io.rankcache.replay.Result;
import io.rankcache.report.internal.output.RequestShares;
import io.rankcache.report.internal.page.Chart.Axis;
import io.rankcache.report.internal.page.Chart.Line;
import io.rankcache.report.internal.page.Chart.Stroke;
import io.rankcache.report.internal.page.Chart.Unit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;

/**
 * The chance of a hit against an object's popularity, one chart for each policy. Objects of nearly
 * the same popularity are pooled, so the charts do not grow with the trace.
 */
final class HitProbability {
  private static final int BINS = 32;

  private final List<Result> focus;
  private final Axis x;
  private final boolean whole;
  private final List<List<Line>> lines = new ArrayList<>();

  private HitProbability(List<Result> focus, Axis x, boolean whole) {
    this.focus = focus;
    this.x = x;
    this.whole = whole;
    focus.forEach(result -> lines.add(new ArrayList<>()));
  }

  static HitProbability byRequests(List<Result> focus, double sampleRate) {
    Axis x = new Axis("requests for the object", Unit.NUMBER, true);
    return new HitProbability(focus, x, sampleRate == 1);
  }

  static HitProbability byShare(List<Result> focus) {
    return new HitProbability(focus, new Axis("share of requests", Unit.PERCENT, true), true);
  }

  /** Adds the observed lines, from a per-object result for some or all of the policies. */
  void observe(Rates rates, double requests, List<Result> results) {
    Bins bins = new Bins(rates, requests);
    List<EvictionPolicy> policies = focus.stream().map(Result::policy).toList();
    for (Result result : results) {
      int i = policies.indexOf(result.policy());
      Observed observed = result.observed().orElseThrow();
      NavigableMap<Double, Double> points =
          bins.pool(id -> (double) observed.hits(id), id -> (double) observed.requests(id));
      lines.get(i).add(new Line("observed", i, Stroke.MARKED, whole, points));
    }
  }

  /** Adds the stationary lines. Takes one result for each policy, predicted from the rates. */
  void predict(Rates rates, double requests, List<Result> results) {
    Bins bins = new Bins(rates, requests);
    for (int i = 0; i < results.size(); i++) {
      Optional<Prediction> stationary = results.get(i).stationary();
      if (stationary.isPresent()) {
        Prediction model = stationary.get();
        NavigableMap<Double, Double> points =
            bins.pool(group -> model.hitProbability(group) * bins.share(group), bins::share);
        lines.get(i).add(new Line("stationary", i, Stroke.DOTTED, model.exact(), points));
      }
    }
  }

  /** Adds the stationary lines from predictions for the groups of a profile, if there are any. */
  void predict(Profile profile, List<Result> results) {
    if (!results.isEmpty()) {
      predict(profile.rates(), (double) profile.requests() / profile.samplingRate(), results);
    }
  }

  Optional<Figure> figure() {
    List<Chart> charts = new ArrayList<>();
    for (int i = 0; i < focus.size(); i++) {
      if (!lines.get(i).isEmpty()) {
        String policy = Phrases.name(focus.get(i).policy());
        charts.add(
            new Chart(policy, x, Axis.ratio("hit probability"), lines.get(i), Optional.empty()));
      }
    }
    String caption =
        "At %s. Objects of nearly the same popularity are pooled.%s"
            .formatted(
                Phrases.cache(focus.get(0)),
                lines.stream().anyMatch(both -> both.size() > 1)
                    ? " An object's first request always misses, which pulls the rarest below the model; bursts lift objects above it."
                    : "");
    return charts.isEmpty() ? Optional.empty() : Optional.of(new Figure(caption, charts));
  }

  /** Objects binned by popularity, in bins of equal width on a logarithmic axis. */
  private static final class Bins {
    private static final byte NEVER_REQUESTED = -1;

    private final Rates rates;
    private final RequestShares shares;
    private final byte[] binOf;
    private final double[] popularity = new double[BINS];

    Bins(Rates rates, double requests) {
      this.rates = rates;
      shares = new RequestShares(rates);
      DoubleSummaryStatistics logs =
          Arrays.stream(shares.positive()).map(Math::log).summaryStatistics();
      double width = Math.max(1e-3, (logs.getMax() - logs.getMin()) / (BINS - 1));
      binOf = new byte[rates.groups()];
      Arrays.fill(binOf, NEVER_REQUESTED);
      double[] objects = new double[BINS];
      for (int group = 0; group < binOf.length; group++) {
        if (share(group) > 0) {
          binOf[group] = (byte) Math.round((Math.log(shares.of(group)) - logs.getMin()) / width);
          objects[binOf[group]] += (double) rates.count(group);
          popularity[binOf[group]] += share(group);
        }
      }
      Arrays.setAll(popularity, bin -> requests * popularity[bin] / objects[bin]);
    }

    /** The share of all requests that go to a whole group. */
    double share(int group) {
      return shares.of(group) * (double) rates.count(group);
    }

    /** Each bin's hits over its requests, by its objects' mean popularity. */
    NavigableMap<Double, Double> pool(IntToDoubleFunction hits, IntToDoubleFunction requests) {
      double[] binHits = new double[BINS];
      double[] binRequests = new double[BINS];
      for (int group = 0; group < binOf.length; group++) {
        if (binOf[group] != NEVER_REQUESTED) {
          binHits[binOf[group]] += hits.applyAsDouble(group);
          binRequests[binOf[group]] += requests.applyAsDouble(group);
        }
      }
      NavigableMap<Double, Double> points = new TreeMap<>();
      for (int bin = 0; bin < BINS; bin++) {
        if (binRequests[bin] > 0) {
          points.put(popularity[bin], binHits[bin] / binRequests[bin]);
        }
      }
      return points;
    }
  }
}
