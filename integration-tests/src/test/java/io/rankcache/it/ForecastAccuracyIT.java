package io.rankcache.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rankcache.predictor.Forecast;
import io.rankcache.predictor.Profile;
import io.rankcache.replay.Result;
import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.testing.Needs;
import io.rankcache.trace.ProfileFile;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceSource;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Forecasts from saved profiles against replays of the public traces. It prints the errors. */
class ForecastAccuracyIT {
  private static final List<String> TRACES =
      List.of(
          "apache-combined.log.gz",
          "cloudphysics.csv.gz",
          "cloudphysics.oracleGeneral.bin.zst",
          "loop.txt.gz",
          "multi2.txt.gz",
          "nasa-1995-08-01.tsv.gz",
          "orm-busy-1m.txt.xz",
          "web07.txt.gz");

  /** Absolute errors in points, by policy and unit. */
  private static final Map<String, DoubleSummaryStatistics> ERRORS = new HashMap<>();

  @BeforeAll
  static void measure(@TempDir Path directory) {
    for (String name : TRACES) {
      ReadOptions options =
          name.endsWith(".csv.gz")
              ? ReadOptions.defaults().withKeyColumn("lbn")
              : ReadOptions.defaults();
      try (Trace trace = Trace.read(List.of(TraceSource.of(Needs.trace(name))), options)) {
        Path file = directory.resolve(name + ".json");
        ProfileFile.write(trace.profile(), file);
        Profile profile = ProfileFile.read(file);
        Study inEntries = new Study().policies("lru", "kru:50%", "random", "fifo", "mru");
        record(inEntries.capacities("2%", "10%", "25%"), trace, profile);
        if (profile.hasSizes()) {
          String[] capacities =
              LongStream.of(2, 10, 25)
                  .mapToObj(percent -> profile.bytes().orElseThrow() * percent / 100 + "B")
                  .toArray(String[]::new);
          record(
              new Study().policies("lru", "random", "fifo").capacities(capacities), trace, profile);
        }
      }
    }
  }

  private static void record(Study study, Trace trace, Profile profile) {
    for (Result result : study.replay(trace).results()) {
      Forecast forecast = profile.forecast(result.policy(), result.capacity());
      double error = forecast.hitRatio() - result.observed().orElseThrow().hitRatio();
      String model = result.policy() + (result.capacity().inBytes() ? " in bytes" : "");
      ERRORS
          .computeIfAbsent(model, unused -> new DoubleSummaryStatistics())
          .accept(100 * Math.abs(error));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "lru,             24, 1, 5",
    "kru:50%,         24, 1, 5",
    "random,          24, 1, 5",
    "fifo,            24, 1, 5",
    "mru,             24, 3, 25",
    "lru in bytes,    12, 2, 5",
    "random in bytes, 12, 2, 5",
    "fifo in bytes,   12, 2, 5"
  })
  void error_isWithinBounds(String model, int cases, double mean, double worst) {
    DoubleSummaryStatistics errors = ERRORS.get(model);
    System.out.printf(
        Locale.ROOT, "%s: mean %.2f, worst %.2f%n", model, errors.getAverage(), errors.getMax());

    assertThat(errors.getCount()).isEqualTo(cases);
    assertThat(errors.getAverage()).isLessThanOrEqualTo(mean);
    assertThat(errors.getMax()).isLessThanOrEqualTo(worst);
  }
}
