package io.rankcache.report.internal.page;

import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Profile;
import io.rankcache.predictor.Rates;
import io.rankcache.replay.CapacityCurve;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Result;
import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.report.internal.output.ProxySizing;
import io.rankcache.report.internal.output.ResultExpiry;
import io.rankcache.report.internal.output.WorkloadSummary;
import io.rankcache.trace.internal.io.AtomicFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** One self-contained page about a study's findings, with whichever parts its source allows. */
public final class Report {
  private final Page page;

  private Report(Page page) {
    this.page = page;
  }

  /**
   * Reports on a replay, a prediction or a comparison, going through the trace again for charts.
   *
   * @param studies gives a new study with the warm-up and the seed that the findings had
   */
  public static Report of(
      WorkloadSummary summary,
      Trace trace,
      Findings findings,
      Optional<ProxySizing> proxy,
      Supplier<Study> studies) {
    List<CapacityCurve> curves =
        curves(findings, unit -> CapacityCurve.of(findings, unit, trace, studies));
    List<Result> focus = focus(findings);
    Rates rates = trace.rates();
    HitProbability chances = HitProbability.byRequests(focus, findings.sampleRate());
    if (focus.get(0).observed().isPresent()) {
      // A comparison sets this chart beside a model, so it spares the replays that have none.
      List<Result> modelled =
          focus.stream().filter(result -> result.stationary().isPresent()).toList();
      Findings byObject =
          studyOf(modelled.isEmpty() ? focus : modelled, studies.get())
              .perObject(true)
              .replay(trace);
      chances.observe(rates, (double) trace.length(), byObject.results());
    }
    if (findings.profile().isPresent() && findings.sampleRate() == 1) {
      chances.predict(rates, (double) trace.length(), focus);
    } else if (findings.profile().isPresent()) {
      predictGroups(trace.profile(), focus, chances);
    }
    return new Report(
        new Page(
            summary,
            findings,
            curves,
            proxy,
            LifetimeFigure.of(
                summary, findings, middleCapacity(findings), studies, study -> study.replay(trace)),
            HitRatioOverTime.of(trace, findings, focus),
            Popularity.of(trace.profile()),
            chances.figure(),
            TopKeys.of(summary, rates)));
  }

  /** Reports on the predictions for a profile. */
  public static Report of(WorkloadSummary summary, Profile profile, Findings findings) {
    return withoutTrace(
        summary,
        profile,
        findings,
        Optional.empty(),
        Optional.empty(),
        unit -> CapacityCurve.of(findings, unit, profile));
  }

  /**
   * Reports on a trace that is replayed elsewhere, such as on a cluster.
   *
   * @param studies gives a new study with the warm-up and the seed that the findings had
   * @param replay is called a few times, and only if the findings were replayed
   */
  public static Report of(
      WorkloadSummary summary,
      Profile profile,
      Findings findings,
      Optional<ProxySizing> proxy,
      Supplier<Study> studies,
      Function<Study, Findings> replay) {
    return withoutTrace(
        summary,
        profile,
        findings,
        proxy,
        LifetimeFigure.of(summary, findings, middleCapacity(findings), studies, replay),
        unit -> CapacityCurve.of(findings, unit, profile, studies, replay));
  }

  /** Reports on the predictions for given rates, one for each of the summary's keys. */
  public static Report of(WorkloadSummary summary, Rates rates, Findings findings) {
    List<Result> focus = focus(findings);
    HitProbability chances = HitProbability.byShare(focus);
    chances.predict(rates, 1, focus);
    return new Report(
        new Page(
            summary,
            findings,
            curves(findings, unit -> CapacityCurve.of(findings, unit, rates)),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Popularity.of(rates),
            chances.figure(),
            TopKeys.of(summary, rates)));
  }

  /** The same report with these keys, the most requested first, since a profile holds none. */
  public Report withTopKeys(List<TopKey> keys) {
    return new Report(page.withTopKeys(TopKeys.of(page.summary(), keys)));
  }

  /** The page. */
  public String html() {
    StringOutput html = new StringOutput();
    TemplateEngine.createPrecompiled(
            null, ContentType.Html, Report.class.getClassLoader(), Report.class.getPackageName())
        .render("page.jte", page, html);
    return html.toString();
  }

  /**
   * Writes the page wholly or not at all.
   *
   * @throws io.rankcache.trace.TraceException if the file cannot be written
   */
  public void write(Path file) {
    byte[] html = html().getBytes(StandardCharsets.UTF_8);
    AtomicFile.write(file, out -> out.write(html));
  }

  private static Report withoutTrace(
      WorkloadSummary summary,
      Profile profile,
      Findings findings,
      Optional<ProxySizing> proxy,
      Optional<Figure> lifetime,
      Function<Capacity.Unit, CapacityCurve> curve) {
    List<Result> focus = focus(findings);
    HitProbability chances = HitProbability.byRequests(focus, findings.sampleRate());
    if (findings.profile().isPresent()) {
      predictGroups(profile, focus, chances);
    }
    return new Report(
        new Page(
            summary,
            findings,
            curves(findings, curve),
            proxy,
            lifetime,
            Optional.empty(),
            Popularity.of(profile),
            chances.figure(),
            List.of()));
  }

  private static List<CapacityCurve> curves(
      Findings findings, Function<Capacity.Unit, CapacityCurve> inUnit) {
    return findings.capacities().stream().map(Capacity::unit).distinct().map(inUnit).toList();
  }

  /** Of the capacities in the first one's unit. */
  static Capacity middleCapacity(Findings findings) {
    Capacity.Unit unit = findings.capacities().get(0).unit();
    List<Capacity> ascending =
        findings.capacities().stream()
            .filter(capacity -> capacity.unit() == unit)
            .sorted(Comparator.comparingLong(Capacity::amount))
            .toList();
    return ascending.get((ascending.size() - 1) / 2);
  }

  /** The results that are looked at closely: those at the middle capacity, with the first TTL. */
  private static List<Result> focus(Findings findings) {
    Capacity middle = middleCapacity(findings);
    return findings.results().stream()
        .filter(
            result ->
                result.capacity().equals(middle) && result.ttl().equals(findings.ttls().get(0)))
        .toList();
  }

  private static Study studyOf(List<Result> focus, Study study) {
    Capacity capacity = focus.get(0).capacity();
    List<EvictionPolicy> policies = focus.stream().map(Result::policy).toList();
    return ResultExpiry.of(focus.get(0))
        .applyTo(study)
        .capacities(capacity.amount() + (capacity.inBytes() ? "B" : ""))
        .policies(policies);
  }

  /** Predicts again from the profile's rates, since only that gives a hit probability by group. */
  private static void predictGroups(Profile profile, List<Result> focus, HitProbability chances) {
    Rates groups = profile.rates();
    double requests = (double) profile.requests() / profile.samplingRate();
    chances.predict(groups, requests, studyOf(focus, new Study()).predict(groups).results());
  }
}
