package io.rankcache.report.internal.page;

import io.rankcache.predictor.Profile;
import io.rankcache.predictor.ProfileTables;
import io.rankcache.predictor.Rates;
import io.rankcache.predictor.ZipfFit;
import io.rankcache.report.internal.output.RequestShares;
import io.rankcache.report.internal.page.Chart.Axis;
import io.rankcache.report.internal.page.Chart.Line;
import io.rankcache.report.internal.page.Chart.Stroke;
import io.rankcache.report.internal.page.Chart.Unit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Requests against rank on logarithmic axes, with the fitted law. */
final class Popularity {
  private static final int POINTS = 80;

  /** A sample may or may not hold the hottest keys, so the law is scaled without the top ranks. */
  private static final int UNRELIABLE_RANKS = 20;

  /** An unbounded population is drawn as this many times the objects seen. */
  private static final double UNBOUNDED = 1e6;

  /** A {@link ZipfFit#distance} above this is reported as a poor fit. */
  private static final double POOR_FIT = 0.1;

  private Popularity() {}

  static Figure of(Profile profile) {
    // Each group's mean count of requests, by the last rank in the group.
    NavigableMap<Long, Double> counts = new TreeMap<>();
    long ranked = 0;
    ProfileTables tables = profile.tables();
    for (long[] group : tables.counts()) {
      ranked += group[0];
      counts.put(ranked, (double) group[1] / (double) group[0]);
    }
    LongToDoubleFunction observed = rank -> counts.tailMap(rank, true).firstEntry().getValue();
    List<Line> lines = new ArrayList<>();
    boolean exact = !tables.binned();
    lines.add(new Line("observed", 0, Stroke.MARKED, exact, sampled(profile.objects(), observed)));
    Optional<ZipfFit> fit = profile.zipf();
    fit.ifPresent(
        zipf ->
            lines.add(
                new Line(
                    String.format(Locale.ROOT, "Zipf %.2f", zipf.exponent()),
                    0,
                    Stroke.DASHED,
                    false,
                    sampled(profile.objects(), law(zipf, profile, observed)))));
    String caption =
        "%s %s of the objects were requested only once."
            .formatted(
                fit.map(Popularity::describe).orElse("There are too few repeats to fit a law."),
                Phrases.percent(profile.seenOnceShare(), !profile.isSample()));
    String rank = profile.isSample() ? "rank within the sample" : "rank by popularity";
    return figure(caption, rank, new Axis("requests", Unit.NUMBER, true), lines);
  }

  /** Takes rates with one object in each group. */
  static Figure of(Rates rates) {
    double[] shares = new RequestShares(rates).positive();
    Arrays.sort(shares);
    NavigableMap<Double, Double> points =
        sampled(shares.length, rank -> shares[shares.length - (int) rank]);
    return figure(
        "The rates as they were given, the highest first.",
        "rank by popularity",
        new Axis("share of requests", Unit.PERCENT, true),
        List.of(new Line("given", 0, Stroke.MARKED, true, points)));
  }

  private static Figure figure(String caption, String rank, Axis y, List<Line> lines) {
    Axis x = new Axis(rank, Unit.NUMBER, true);
    return new Figure(caption, List.of(new Chart("Popularity", x, y, lines, Optional.empty())));
  }

  private static String describe(ZipfFit zipf) {
    return String.format(
        Locale.ROOT,
        "The likeliest Zipf law has the exponent %.2f, and at worst misplaces %s of the requests%s. The predictions use the counts themselves, not this law.",
        zipf.exponent(),
        Phrases.percent(zipf.distance(), true),
        zipf.distance() > POOR_FIT ? ", which is a poor fit" : "");
  }

  /** The law's expected requests by rank, scaled so that they add up to the trace's requests. */
  private static LongToDoubleFunction law(
      ZipfFit zipf, Profile profile, LongToDoubleFunction observed) {
    long skipped = profile.isSample() ? Math.min(UNRELIABLE_RANKS, profile.objects() / 2) : 0;
    double requests =
        (double) profile.requests()
            - LongStream.rangeClosed(1, skipped).mapToDouble(observed).sum();
    double population =
        zipf.population().isPresent()
            ? (double) zipf.population().getAsLong() * profile.samplingRate()
            : UNBOUNDED * (double) profile.objects();
    double weight = 0;
    for (double done = (double) skipped; done < population; ) {
      double band = Math.max(1, Math.floor(Math.min(done / 100, population - done)));
      weight += band * Math.pow(done + (band + 1) / 2, -zipf.exponent());
      done += band;
    }
    double first = requests / weight;
    return rank -> first * Math.pow((double) rank, -zipf.exponent());
  }

  private static NavigableMap<Double, Double> sampled(long ranks, LongToDoubleFunction value) {
    NavigableMap<Double, Double> points = new TreeMap<>();
    IntStream.rangeClosed(0, POINTS)
        .mapToLong(step -> Math.round(Math.pow((double) ranks, (double) step / POINTS)))
        .map(rank -> Math.min(rank, ranks))
        .forEach(rank -> points.put((double) rank, value.applyAsDouble(rank)));
    return points;
  }
}
