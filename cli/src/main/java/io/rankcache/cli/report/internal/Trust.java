package io.rankcache.cli.report.internal;

import io.rankcache.cli.report.internal.Answer.Card;
import io.rankcache.replay.CapacityCurve;
import io.rankcache.replay.CapacityCurve.Basis;
import io.rankcache.replay.CapacityCurve.Point;
import io.rankcache.replay.Findings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** How far to trust the figures: by how much each model missed the replay, where there was one. */
record Trust(Findings findings, CapacityCurve curve) {
  private static final String QUESTION = "How far to trust it";

  Card card() {
    return switch (curve.basis()) {
      case OBSERVED -> replayed();
      case FORECAST ->
          new Card(
              QUESTION,
              "An estimate",
              List.of(
                  "These are forecasts from how soon objects are requested again. No replay has checked them.",
                  "Run compare on the trace to see how close they come."));
      case STATIONARY ->
          new Card(
              QUESTION,
              "A model only",
              List.of(
                  "These figures hold in the long run, if requests are independent and rates never change.",
                  "Real traffic can differ by many points either way. Run compare on a trace to see."));
    };
  }

  private Card replayed() {
    boolean whole = findings.sampleRate() == 1;
    List<String> reasons = new ArrayList<>();
    reasons.add(
        whole
            ? "The answer rests on a replay, and holds for traffic like this trace's."
            : "The answer is an estimate from the replay of a sample of the keys.");
    Optional<Miss> forecast = miss(Basis.FORECAST);
    Optional<Miss> stationary = miss(Basis.STATIONARY);
    forecast.ifPresent(miss -> reasons.add(miss.sentence("The forecast")));
    stationary.ifPresent(miss -> reasons.add(miss.sentence("The stationary model")));
    if (forecast.isPresent()) {
      curve
          .best()
          .filter(
              best ->
                  checked(Basis.FORECAST).stream().noneMatch(point -> point.policy().equals(best)))
          .ifPresent(best -> reasons.add("There is no forecast for " + Words.name(best) + "."));
    }
    String answer =
        forecast
            .map(miss -> "Forecast " + miss.verdict())
            .or(() -> stationary.map(miss -> "Model " + miss.verdict()))
            .orElse(whole ? "Counted, not predicted" : "An estimate");
    return new Card(QUESTION, answer, reasons);
  }

  private List<Point> checked(Basis model) {
    return curve.points().stream().filter(point -> point.hitRatio(model).isPresent()).toList();
  }

  private Optional<Miss> miss(Basis model) {
    List<Point> points = checked(model);
    double mean = points.stream().mapToDouble(point -> error(point, model)).average().orElse(0);
    return points.stream()
        .max(Comparator.comparingDouble(point -> error(point, model)))
        .map(worst -> new Miss(mean, error(worst, model), worst));
  }

  private static double error(Point point, Basis model) {
    return Math.abs(point.hitRatio(model).orElseThrow() - point.observed().orElseThrow());
  }

  /** A model's distance from the replay, over every policy and capacity of the curve. */
  private record Miss(double mean, double most, Point worst) {
    String verdict() {
      return "off by up to " + Words.points(most);
    }

    String sentence(String model) {
      return "%s is off by %s on average, and most for %s at %s (%s)."
          .formatted(
              model,
              Words.points(mean),
              Words.name(worst.policy()),
              Words.size(worst.capacity()),
              Words.points(most));
    }
  }
}
