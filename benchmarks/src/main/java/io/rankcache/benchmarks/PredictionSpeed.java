package io.rankcache.benchmarks;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Rates;
import io.rankcache.predictor.Stationary;
import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.synthetic.SyntheticTrace;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleSupplier;

/**
 * Times stationary predictions for one and ten million objects beside a replay of 20 million
 * requests, all with Zipf exponent 0.75 and room for a tenth of the objects.
 *
 * <p>A prediction is timed from the bare rates, with nothing kept from an earlier one. The replay
 * is of a trace that has been read already, which is the replayer at its fastest.
 */
public final class PredictionSpeed {
  private static final double EXPONENT = 0.75;
  private static final int OBJECTS = 1_000_000;
  private static final int REQUESTS = 20_000_000;
  private static final int WARMUP_ROUNDS = 2;
  private static final int ROUNDS = 7;

  /** A policy's hit ratio, and its milliseconds in each round. */
  private static final class Timing {
    private final double[] millis = new double[ROUNDS];
    private double hitRatio;

    void measure(int round, DoubleSupplier work) {
      long start = System.nanoTime();
      hitRatio = work.getAsDouble();
      if (round >= 0) {
        millis[round] = (double) (System.nanoTime() - start) / 1e6;
      }
    }

    double median() {
      return Arrays.stream(millis).sorted().toArray()[ROUNDS / 2];
    }
  }

  private record Timings(Timing million, Timing tenMillion, Timing replay) {}

  private PredictionSpeed() {}

  /**
   * Prints a row for each policy. Takes no arguments.
   *
   * @throws IOException if the temporary trace cannot be written
   */
  public static void main(String[] args) throws IOException {
    Rates million = Rates.zipf(EXPONENT, OBJECTS);
    Rates tenMillion = Rates.zipf(EXPONENT, 10 * OBJECTS);
    Map<String, Timings> timings = new LinkedHashMap<>();
    for (String policy : List.of("lru", "kru:50%", "random", "irp")) {
      timings.put(policy, new Timings(new Timing(), new Timing(), new Timing()));
    }
    try (Trace trace = trace()) {
      for (int round = -WARMUP_ROUNDS; round < ROUNDS; round++) {
        for (Map.Entry<String, Timings> entry : timings.entrySet()) {
          String policy = entry.getKey();
          entry.getValue().million().measure(round, () -> predict(million, policy));
          entry.getValue().tenMillion().measure(round, () -> predict(tenMillion, policy));
          entry.getValue().replay().measure(round, () -> replay(trace, policy));
        }
      }
    }
    print(timings);
  }

  private static Trace trace() throws IOException {
    Path file = Files.createTempFile("rankcache", ".txt");
    try {
      try (OutputStream out = Files.newOutputStream(file)) {
        SyntheticTrace.zipf(EXPONENT, OBJECTS).write(REQUESTS, "keys", out);
      }
      return Trace.read(file);
    } finally {
      Files.delete(file);
    }
  }

  private static double predict(Rates rates, String policy) {
    return Stationary.of(rates)
        .predict(EvictionPolicy.parse(policy), Capacity.entries(rates.objects() / 10))
        .orElseThrow()
        .hitRatio();
  }

  private static double replay(Trace trace, String policy) {
    Study study = new Study().policies(policy).capacities(Integer.toString(OBJECTS / 10));
    return study.replay(trace).results().get(0).observed().orElseThrow().hitRatio();
  }

  private static void print(Map<String, Timings> timings) {
    double lru = timings.values().iterator().next().million().median();
    System.out.println(
        "policy   predicted  replayed    1M ms   10M ms  replay ms  1M/replay  10M/1M  1M/lru");
    timings.forEach(
        (policy, row) ->
            System.out.printf(
                Locale.ROOT,
                "%-8s %9.6f %9.6f %8.1f %8.1f %10.1f %10.2f %7.1f %7.2f%n",
                policy,
                row.million().hitRatio,
                row.replay().hitRatio,
                row.million().median(),
                row.tenMillion().median(),
                row.replay().median(),
                row.million().median() / row.replay().median(),
                row.tenMillion().median() / row.million().median(),
                row.million().median() / lru));
  }
}
