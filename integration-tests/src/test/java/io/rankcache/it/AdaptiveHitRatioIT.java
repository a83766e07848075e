package io.rankcache.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.github.benmanes.caffeine.cache.Cache;
import io.rankcache.RankCache;
import io.rankcache.predictor.Capacity;
import io.rankcache.replay.Observed;
import io.rankcache.replay.Result;
import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.testing.Needs;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceSource;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The adaptive policy on the public traces. It prints the figures of docs/adaptive.md. */
class AdaptiveHitRatioIT {
  /** Caffeine admits some entries by chance, so no two of its runs are the same. */
  private static final int CAFFEINE_RUNS = Integer.getInteger("rankcache.runs", 3);

  private static final List<String> WITH_SIZES =
      List.of(
          "apache-combined.log.gz", "nasa-1995-08-01.tsv.gz", "cloudphysics.oracleGeneral.bin.zst");
  private static final List<String> LARGE =
      List.of("orm-busy-1m.txt.xz", "w106-2m.txt.xz", "oltp.lis.gz");
  private static final List<String> OTHERS =
      List.of("web07.txt.gz", "multi2.txt.gz", "loop.txt.gz", "glimpse.txt.gz");

  @Test
  @Tag("slow")
  void inEntries_leadsCaffeine() {
    DoubleSummaryStatistics leads = new DoubleSummaryStatistics();
    for (List<String> names : List.of(WITH_SIZES, LARGE, OTHERS)) {
      for (String name : names) {
        try (Trace trace = Trace.read(Needs.trace(name))) {
          leads.combine(leads(name, trace, "2%", "10%", "25%"));
        }
      }
    }

    System.out.println("lead in entries: " + leads);
    assertThat(leads.getCount()).isEqualTo(30);
    assertThat(leads.getAverage()).isGreaterThan(1.5);
    assertThat(leads.getMin()).isGreaterThan(-1);
  }

  @Test
  @Tag("slow")
  void inBytes_leadsCaffeineInRequests() {
    DoubleSummaryStatistics leads = new DoubleSummaryStatistics();
    for (String name : WITH_SIZES) {
      try (Trace trace = Trace.read(Needs.trace(name))) {
        long bytes = Arrays.stream(trace.workload().sizes()).sum();
        String[] capacities =
            IntStream.of(2, 10, 25).mapToObj(p -> bytes * p / 100 + "B").toArray(String[]::new);
        leads.combine(leads(name, trace, capacities));
      }
    }

    System.out.println("lead in bytes: " + leads);
    assertThat(leads.getCount()).isEqualTo(9);
    assertThat(leads.getAverage()).isGreaterThan(4);
    assertThat(leads.getMin()).isGreaterThan(-1.7);
  }

  @Test
  @Tag("slow")
  void tenthOfTheKeys_staysNearTheWholeReplay() {
    DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
    Study study = new Study().policies("adaptive", "lru");
    for (String name : List.of(LARGE.get(0), LARGE.get(1), LARGE.get(2), WITH_SIZES.get(2))) {
      List<TraceSource> source = List.of(TraceSource.of(Needs.trace(name)));
      study.capacities("2000", "5000", "10000");
      List<Result> whole = study.replay(source, ReadOptions.defaults()).results();
      List<Result> sampled =
          study.replay(source, ReadOptions.defaults().withSample(0.1, 0)).results();
      for (int i = 0; i < whole.size(); i += 2) {
        double error = percent(sampled.get(i)) - percent(whole.get(i));
        double underLru = percent(sampled.get(i + 1)) - percent(whole.get(i + 1));
        System.out.printf(Locale.ROOT, "%s sampled: %+.2f, lru %+.2f%n", name, error, underLru);
        errors.accept(Math.abs(error));
      }
    }

    System.out.println("error of a sample: " + errors);
    assertThat(errors.getAverage()).isLessThan(1.2);
    assertThat(errors.getMax()).isLessThan(3.6);
  }

  /** The keys are the trace's own text, whose hashes are not those of a replay. */
  @ParameterizedTest
  @CsvSource({
    "apache-combined.log.gz, 2%",
    "apache-combined.log.gz, 10MiB",
    "glimpse.txt.gz, 25%",
    "multi2.txt.gz, 10%"
  })
  void liveCache_hitsAsAReplayDoes(String name, String size) {
    try (Trace trace = Trace.read(Needs.trace(name))) {
      Result replayed =
          new Study().policies("adaptive").capacities(size).seed(7).replay(trace).results().get(0);
      Capacity capacity = replayed.capacity();
      RankCache<Object, Object> builder = RankCache.newBuilder().adaptive().seed(7).recordStats();
      Cache<String, Integer> cache =
          capacity.inBytes()
              ? builder
                  .maximumWeight(capacity.amount())
                  .<String, Integer>weigher((key, id) -> (int) trace.workload().size(id))
                  .build()
              : builder.maximumSize(capacity.amount()).build();
      trace.scan(
          (ids, count) ->
              Arrays.stream(ids, 0, count)
                  .forEach(id -> cache.get(trace.workload().keyText(id), key -> id)));

      assertThat(100 * cache.stats().hitRate()).isCloseTo(percent(replayed), within(0.02));
    }
  }

  /** The leads over Caffeine's median. Each line also gives the range of Caffeine's runs. */
  private static DoubleSummaryStatistics leads(String name, Trace trace, String... capacities) {
    DoubleSummaryStatistics leads = new DoubleSummaryStatistics();
    for (String capacity : capacities) {
      Function<String, Result> replay =
          policy ->
              new Study().policies(policy).capacities(capacity).replay(trace).results().get(0);
      List<Result> runs =
          Stream.generate(() -> replay.apply("caffeine"))
              .limit(CAFFEINE_RUNS)
              .sorted(Comparator.comparingDouble(AdaptiveHitRatioIT::percent))
              .toList();
      Result adaptive = replay.apply("adaptive");
      Result median = runs.get(CAFFEINE_RUNS / 2);
      leads.accept(percent(adaptive) - percent(median));
      System.out.print(name + " " + adaptive.capacity().amount());
      for (Result result : List.of(adaptive, median, replay.apply("lru"))) {
        Observed observed = result.observed().orElseThrow();
        System.out.printf(Locale.ROOT, " %s %.2f", result.policy(), percent(result));
        if (result.capacity().inBytes()) {
          System.out.printf(Locale.ROOT, " (%.2f)", 100 * observed.byteHitRatio().orElseThrow());
        }
      }
      System.out.printf(
          Locale.ROOT,
          " range %.2f %.2f%n",
          percent(runs.get(0)),
          percent(runs.get(CAFFEINE_RUNS - 1)));
    }
    return leads;
  }

  private static double percent(Result result) {
    return 100 * result.observed().orElseThrow().hitRatio();
  }
}
