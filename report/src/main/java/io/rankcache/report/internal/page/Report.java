package io.rankcache.report.internal.page;

import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import io.rankcache.predictor.Profile;
import io.rankcache.predictor.Rates;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Result;
import io.rankcache.replay.Trace;
import io.rankcache.replay.internal.followup.FollowUps;
import io.rankcache.replay.internal.followup.ProxySize;
import io.rankcache.report.internal.output.WorkloadSummary;
import io.rankcache.trace.internal.io.AtomicFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** One self-contained page about a study's findings, with whichever parts its source allows. */
public final class Report {
  private final Page page;

  private Report(Page page) {
    this.page = page;
  }

  /** Reports on a replay, a prediction or a comparison of a trace. */
  public static Report of(
      WorkloadSummary summary,
      Trace trace,
      Findings findings,
      Optional<ProxySize> proxy,
      FollowUps more) {
    List<Result> focus = FollowUps.focus(findings);
    Rates rates = trace.rates();
    HitProbability chances = HitProbability.byRequests(focus, findings.sampleRate());
    if (!more.byObject().isEmpty()) {
      chances.observe(rates, (double) trace.length(), more.byObject());
    }
    if (findings.profile().isPresent() && findings.sampleRate() == 1) {
      chances.predict(rates, (double) trace.length(), focus);
    }
    chances.predict(trace.profile(), more.byGroup());
    return new Report(
        new Page(
            summary,
            findings,
            more,
            proxy,
            HitRatioOverTime.of(trace, findings, focus),
            Popularity.of(trace.profile()),
            chances.figure(),
            TopKeys.of(summary, rates)));
  }

  /** Reports on a profile, or on a trace that a cluster holds. */
  public static Report of(
      WorkloadSummary summary,
      Profile profile,
      Findings findings,
      Optional<ProxySize> proxy,
      FollowUps more) {
    HitProbability chances =
        HitProbability.byRequests(FollowUps.focus(findings), findings.sampleRate());
    chances.predict(profile, more.byGroup());
    return new Report(
        new Page(
            summary,
            findings,
            more,
            proxy,
            Optional.empty(),
            Popularity.of(profile),
            chances.figure(),
            List.of()));
  }

  /** Reports on the predictions for given rates, one for each of the summary's keys. */
  public static Report of(WorkloadSummary summary, Rates rates, Findings findings, FollowUps more) {
    List<Result> focus = FollowUps.focus(findings);
    HitProbability chances = HitProbability.byShare(focus);
    chances.predict(rates, 1, focus);
    return new Report(
        new Page(
            summary,
            findings,
            more,
            Optional.empty(),
            Optional.empty(),
            Popularity.of(rates),
            chances.figure(),
            TopKeys.of(summary, rates)));
  }

  /** Adds the top keys, most requested first, to a report on a profile, which holds no keys. */
  public Report withTopKeys(List<TopKey> keys) {
    return new Report(page.withTopKeys(TopKeys.of(page.summary(), keys)));
  }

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
}
