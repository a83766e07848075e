package io.rankcache.cli.paper;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Prediction;
import io.rankcache.predictor.Rates;
import io.rankcache.predictor.Stationary;
import io.rankcache.replay.Observed;
import io.rankcache.replay.Result;
import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.synthetic.SyntheticTrace;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The numerical study of Kesidis's paper: 12 objects under Zipf's law with exponent 0.75. */
public record PaperData(long requests, long seed, List<Row> table, List<Figure> figures) {
  static final int OBJECTS = 12;
  static final double EXPONENT = 0.75;
  static final int CAPACITY = 6;
  static final List<Integer> GAPS = List.of(0, 1, 2);
  static final Rates RATES = Rates.zipf(EXPONENT, OBJECTS);

  /** Enough that every object is requested. */
  private static final long FEWEST_REQUESTS = 10_000;

  private static final String[] KRU = {"mru", "kru:2", "kru:3", "kru:4", "kru:5", "lru"};

  /** A row of Table 1, with a hit ratio for each minimum gap. */
  record Row(String policy, List<Double> hitRatios) {}

  /** One policy's hit probability for each object, the most popular first. */
  record Curve(String policy, boolean exact, double hitRatio, List<Double> hitProbabilities) {}

  record Figure(int number, int capacity, List<Curve> curves) {}

  /**
   * Computes what has a closed form, and simulates the rest.
   *
   * @throws IllegalArgumentException if the requests are too few
   * @throws UncheckedIOException if a temporary file fails
   */
  public static PaperData compute(long requests, long seed) {
    if (requests < FEWEST_REQUESTS) {
      throw new IllegalArgumentException(
          "give at least " + FEWEST_REQUESTS + " requests, not " + requests);
    }
    PaperData data = new PaperData(requests, seed, new ArrayList<>(), new ArrayList<>());
    Stream.of(KRU).forEach(policy -> data.table.add(new Row(policy, new ArrayList<>())));
    data.figures.add(new Figure(1, CAPACITY, predicted(CAPACITY, KRU)));
    GAPS.forEach(data::simulate);
    data.figures.add(new Figure(3, 3, predicted(3, "mru", "random", "lru", "irp")));
    return data;
  }

  private void simulate(int gap) {
    try (Trace trace = generate(gap)) {
      List<Result> results = study(KRU).replay(trace).results();
      for (int row = 0; row < KRU.length; row++) {
        table.get(row).hitRatios().add(results.get(row).observed().orElseThrow().hitRatio());
      }
      if (gap == 0) {
        List<Curve> curves = new ArrayList<>(predicted(CAPACITY, "lru", "irp"));
        Study progress = study("krp:2", "krp:3", "krp:4", "krp:5").perObject(true);
        progress.replay(trace).results().forEach(result -> curves.add(observed(result, trace)));
        figures.add(new Figure(2, CAPACITY, curves));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(
          "cannot use a temporary file ("
              + e
              + "); name a directory with room by -Djava.io.tmpdir=DIR",
          e);
    }
  }

  private Trace generate(int gap) throws IOException {
    Path file = Files.createTempFile("rankcache", ".txt");
    file.toFile().deleteOnExit();
    try {
      try (OutputStream out = Files.newOutputStream(file)) {
        SyntheticTrace.zipf(EXPONENT, OBJECTS).minGap(gap).seed(seed).write(requests, "keys", out);
      }
      return Trace.read(file);
    } finally {
      Files.delete(file);
    }
  }

  private static Study study(String... policies) {
    return new Study().policies(policies).capacities(Integer.toString(CAPACITY));
  }

  private static Curve observed(Result result, Trace trace) {
    Observed observed = result.observed().orElseThrow();
    double[] byKey = new double[OBJECTS];
    for (int object = 0; object < trace.objects(); object++) {
      byKey[Integer.parseInt(trace.workload().keyText(object)) - 1] =
          observed.hitRatio(object).orElseThrow();
    }
    return new Curve(
        result.policy().name(), false, observed.hitRatio(), Arrays.stream(byKey).boxed().toList());
  }

  private static List<Curve> predicted(int capacity, String... policies) {
    Stationary model = Stationary.of(RATES);
    List<Curve> curves = new ArrayList<>();
    for (String policy : policies) {
      Prediction prediction =
          model.predict(EvictionPolicy.parse(policy), Capacity.entries(capacity)).orElseThrow();
      List<Double> hits = IntStream.range(0, OBJECTS).mapToObj(prediction::hitProbability).toList();
      curves.add(new Curve(policy, prediction.exact(), prediction.hitRatio(), hits));
    }
    return curves;
  }
}
