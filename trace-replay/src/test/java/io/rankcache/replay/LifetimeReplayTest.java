package io.rankcache.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Profile;
import io.rankcache.replay.internal.Cluster;
import io.rankcache.trace.Events;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.TraceSource;
import io.rankcache.trace.Writes;
import io.rankcache.trace.internal.ReadCounts;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LifetimeReplayTest {
  /** Poisson requests, 50 a second, for 2,000 keys of skewed popularity and various sizes. */
  private static final byte[] STEADY = steady();

  private static byte[] steady() {
    Random random = new Random(1);
    StringBuilder csv = new StringBuilder("time,key,size\n");
    double time = 1_700_000_000;
    for (int i = 0; i < 30_000; i++) {
      time -= Math.log(random.nextDouble()) / 50;
      int key = (int) (2_000 * Math.pow(random.nextDouble(), 2));
      csv.append(
          BigDecimal.valueOf((long) (time * 1e6), 6) + ",k" + key + "," + (100 + key % 900) + "\n");
    }
    return csv.toString().getBytes(UTF_8);
  }

  private static Study lru(String capacity) {
    return new Study().policies("lru").capacities(capacity);
  }

  private static byte[] timed(String rows) {
    return Traces.lines("time,key " + rows);
  }

  /** Rows of a time, a key, an operation and a TTL, in Twitter's layout. */
  private static List<TraceSource> keyValue(String rows) {
    return Traces.sources(
        Traces.lines(rows.replaceAll("(\\d+),(\\w+),(\\w+),(\\d+)", "$1,$2,1,9,1,$3,$4")));
  }

  @ParameterizedTest
  @CsvSource({
    "60s, 60s, PT1M",
    "1.5H, 90m, PT1H30M",
    "250 ms, 250ms, PT0.25S",
    "48h, 2d, PT48H",
    "2.5s, 2.5s, PT2.5S"
  })
  void lifetime_isReadAndPrinted(String text, String printed, Duration time) {
    assertThat(Lifetime.parse(text)).hasToString(printed).isEqualTo(Lifetime.of(time));
    assertThat(Lifetime.parse(printed).duration()).contains(time);
  }

  @ParameterizedTest
  @CsvSource({
    "0s, is not positive",
    "-5m, is not positive",
    "0, is not positive",
    "60, has no unit",
    "3w, has an unknown unit",
    "soon, is not understood",
    "'', is not understood"
  })
  void badLifetime_isNamedInOneLine(String text, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Study().ttl(text))
        .withMessage(
            "lifetime '%s' %s; give a time (500ms, 90s, 10m, 2h, 1d) or none", text, cause);
  }

  @Test
  void whatCannotBeReplayed_isRefused() {
    byte[] untimed = Traces.lines("a b a");
    for (Study study : List.of(lru("5").ttl("1s"), lru("50%").idle("1s"))) {
      assertThatThrownBy(() -> Traces.replay(study, untimed))
          .isInstanceOf(TraceException.class)
          .hasMessageStartingWith("a lifetime needs times");
      try (Trace trace = Traces.read(untimed)) {
        assertThatThrownBy(() -> study.predict(trace))
            .hasMessageStartingWith("a lifetime needs times");
        assertThatThrownBy(() -> study.predict(trace.profile()))
            .hasMessageStartingWith("a lifetime needs times");
      }
    }
    assertThatThrownBy(() -> Traces.replay(lru("5").ttl("logged"), timed("1,a 2,a")))
        .hasMessageContaining("has neither");
    assertThatThrownBy(() -> Traces.replay(lru("5").policies("opt").ttl("1s"), timed("1,a 2,a")))
        .hasMessageContaining("'opt' cannot be replayed with lifetimes");
    assertThatIllegalArgumentException().isThrownBy(() -> new Study().idle("logged"));
    assertThatIllegalArgumentException().isThrownBy(() -> new Study().idle(Duration.ZERO));
  }

  @Test
  void eachLifetime_getsItsOwnResults_andEqualityExpires() {
    Findings findings =
        Traces.replay(lru("5").ttl("10s", "11s", "none", "10000ms"), timed("0,a 9,a 10,a 20,a"));

    assertThat(findings.ttls()).map(Lifetime::toString).containsExactly("10s", "11s", "none");
    assertThat(findings.results())
        .map(result -> result.observed().orElseThrow().misses())
        .containsExactly(new Misses(1, 0, 2, 0), new Misses(1, 0, 1, 0), new Misses(1, 0, 0, 0));
    assertThat(findings.best(Capacity.entries(5), Lifetime.NONE))
        .contains(findings.results().get(2));
  }

  @Test
  void idleLimit_restartsAtEachUse() {
    Findings findings = Traces.replay(lru("5").idle("10s"), timed("0,a 9,a 18,a 28,a"));

    assertThat(Traces.first(findings).misses()).isEqualTo(new Misses(1, 0, 1, 0));
    assertThat(findings.results().get(0).idle()).contains(Duration.ofSeconds(10));
  }

  /** Some objects are larger than the cache in bytes, and so are never stored. */
  @ParameterizedTest
  @CsvSource({
    "lru, 50",
    "lru, 300B",
    "complete-lru, 300B",
    "random, 50",
    "adaptive, 300B",
    "caffeine, 50",
    "caffeine, 300B",
    "opt, 50"
  })
  void firstMisses_areTheDistinctKeys(String policy, String capacity) {
    int[] keys = new Random(2).ints(40_000, 0, 2_000).map(n -> n * n / 2_000).toArray();
    StringBuilder csv = new StringBuilder("key,size\n");
    IntStream.of(keys).forEach(key -> csv.append(key).append(',').append(key % 400).append('\n'));
    Study study = new Study().policies(policy).capacities(capacity);
    Observed observed = Traces.first(Traces.replay(study, csv.toString().getBytes(UTF_8)));

    assertThat(observed.misses().first()).isEqualTo(IntStream.of(keys).distinct().count());
    assertThat(observed.misses().total()).isEqualTo(keys.length - observed.hits());
  }

  @Test
  void missesAfterAWarmUp_areSplitWithNoLifetimeToo() {
    for (String policy : List.of("lru", "fifo", "opt")) {
      Findings findings =
          Traces.replay(lru("1").policies(policy).warmup("2"), Traces.lines("a b a c c b"));

      assertThat(Traces.first(findings).misses()).isEqualTo(new Misses(1, 2, 0, 0));
    }
  }

  @Test
  void untimedTrace_takesARate() {
    Findings findings =
        lru("5")
            .ttl("1s")
            .replay(
                Traces.sources(Traces.lines("a a a a a")),
                ReadOptions.defaults().withRequestsPerSecond(2));

    assertThat(Traces.first(findings).misses()).isEqualTo(new Misses(1, 0, 2, 0));
  }

  @Test
  void rotatedLogs_areMergedByTime_andDisorderIsWarnedOf() {
    Supplier<List<TraceSource>> files =
        () ->
            List.of(
                Traces.sources(timed("100,a 200,a")).get(0),
                Traces.sources(timed("0,a 50,a")).get(0));
    Study study = lru("5").ttl("10s");

    Findings merged = study.replay(files.get(), ReadOptions.defaults());
    assertThat(Traces.first(merged).hits()).isZero();
    assertThat(merged.warnings()).noneMatch(warning -> warning.contains("out of order"));
    try (Trace read = study.read(files.get(), ReadOptions.defaults());
        Trace unmerged = Trace.read(files.get(), ReadOptions.defaults())) {
      assertThat(Traces.first(study.replay(read)).hits()).isZero();
      assertThat(study.replay(unmerged).warnings())
          .anyMatch(warning -> warning.startsWith("50% of the requests are further out of order"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "IGNORE, none, 1, 0, 0",
    "INVALIDATE, none, 1, 0, 2",
    "STORE, none, 0, 0, 1",
    "STORE, logged, 0, 1, 1",
    "STORE, 25s, 0, 0, 1"
  })
  void writes_followTheirRule(
      Writes writes, String ttl, long first, long expired, long invalidated) {
    String rows = "0,a,set,5 1,a,get,0 6,a,get,0 7,a,set,100 30,a,get,0 31,a,delete,0 32,a,get,0";
    Findings findings =
        lru("5")
            .ttl(ttl)
            .replay(
                keyValue(rows), ReadOptions.defaults().withFormat("twitter").withWrites(writes));

    assertThat(Traces.first(findings).requests()).isEqualTo(4);
    assertThat(Traces.first(findings).misses())
        .isEqualTo(new Misses(first, 0, expired, invalidated));
  }

  @Test
  void predictions_neverIgnoreLifetimesOrWrites() {
    String rows =
        "0,w,set,5 0,a,set,5 1,a,get,0 6,b,get,0 7,a,set,100 30,a,get,0 31,a,delete,0 32,a,get,0";
    ReadOptions twitter = ReadOptions.defaults().withFormat("twitter");
    try (Trace stored = Trace.read(keyValue(rows), twitter.withWrites(Writes.STORE));
        Trace invalidated = Trace.read(keyValue(rows), twitter.withWrites(Writes.INVALIDATE));
        Trace ignored = Trace.read(keyValue(rows), twitter)) {
      for (Findings findings :
          List.of(lru("5").compare(stored), lru("5").ttl("logged").predict(ignored))) {
        Result result = findings.results().get(0);
        assertThat(result.stationary()).isEmpty();
        assertThat(result.forecast()).isEmpty();
        assertThat(result.notes()).singleElement().asString().startsWith("There is no prediction");
      }
      // Of the reads of a, 3 in 3 + 2 follow a read and not a removal; b is never removed.
      Result result = lru("5").compare(invalidated).results().get(0);
      assertThat(result.stationary().orElseThrow().hitRatio())
          .isCloseTo(0.75 * 0.6 + 0.25, within(1e-9));
      assertThat(result.forecast()).isEmpty();
      assertThat(lru("5").ttl("10s").predict(ignored).results().get(0).forecast()).isEmpty();
    }
  }

  @Test
  void remoteStudy_findsWhatALocalOneDoes() {
    String rows =
        "0,a,get,0 1,a,get,0 2,c,get,0 6,b,get,0 7,a,set,100 9,a,get,0 31,a,delete,0 32,a,get,0 33,b,get,0";
    ReadOptions options =
        ReadOptions.defaults().withFormat("twitter").withWrites(Writes.INVALIDATE).withTimes(true);
    Study study = new Study().policies("lru", "fifo").capacities("2", "25B").ttl("10s", "none");
    try (Trace trace = Trace.read(keyValue(rows), options)) {
      Cluster.Feed feed = sink -> Events.read(keyValue(rows), options, sink).sizes();
      record ThreeTasks(ReadCounts counts, Profile profile, long paths, Cluster.Feed feed)
          implements Cluster {
        @Override
        public <R extends Serializable> List<R> run(Task<R> task, Class<R> type) {
          return IntStream.range(0, 3)
              .mapToObj(share -> task.run(share, 3, feed, () -> {}))
              .toList();
        }
      }
      Cluster cluster = new ThreeTasks(trace.spooled().counts(), trace.profile(), 0, feed);
      Function<Result, String> figures =
          result ->
              "%s %s %s %.9f"
                  .formatted(
                      result,
                      result.observed().orElseThrow().misses(),
                      result.shuffled(),
                      result.stationary().orElseThrow().hitRatio());

      assertThat(study.compareOn(cluster).results())
          .map(figures)
          .hasSize(8)
          .isEqualTo(study.compare(trace).results().stream().map(figures).toList());
    }
  }

  /** Independent requests at a steady rate are what the shuffle keeps and the model assumes. */
  @Test
  void steadyTraffic_agreesStreamedSpooledShuffledSampledAndPredicted() {
    Study study = lru("400").ttl("10s").idle("6s").warmup("3000");
    Observed streamed = Traces.first(Traces.replay(study, STEADY));
    try (Trace trace = Traces.read(STEADY);
        Trace sample =
            Trace.read(Traces.sources(STEADY), ReadOptions.defaults().withSample(0.5, 1))) {
      Result result = study.compare(trace).results().get(0);
      Result sampled = study.compare(sample).results().get(0);

      assertThat(result.observed().orElseThrow().misses()).isEqualTo(streamed.misses());
      assertThat(streamed.hitRatio())
          .isLessThan(Traces.first(lru("400").replay(trace)).hitRatio() - 0.05);
      assertThat(result.shuffled().orElseThrow()).isCloseTo(streamed.hitRatio(), within(0.01));
      assertThat(result.stationary().orElseThrow().hitRatio())
          .isCloseTo(streamed.hitRatio(), within(0.02));
      assertThat(sampled.observed().orElseThrow().hitRatio())
          .isCloseTo(streamed.hitRatio(), within(0.03));
      assertThat(sampled.observed().orElseThrow().interval().contains(streamed.hitRatio()))
          .isTrue();
      assertThat(sampled.stationary().orElseThrow().hitRatio())
          .isCloseTo(result.stationary().orElseThrow().hitRatio(), within(0.04));
    }
  }

  @ParameterizedTest
  @CsvSource({"lru, ENTRIES", "irp, ENTRIES", "fifo, BYTES"})
  void size_isWhereTheTargetIsCrossed(String policy, Capacity.Unit unit) {
    List<Long> progress = new ArrayList<>();
    Study study = new Study().policies(policy).ttl("60s", "1s");
    try (Trace trace = Traces.read(STEADY)) {
      List<ReplaySize> sizes =
          study.progress((done, total) -> progress.add(total - done)).size(trace, 0.3, unit);
      assertThat(progress).hasSizeGreaterThan(20).endsWith(0L);
      long found = sizes.get(0).capacity().orElseThrow().amount();
      String suffix = unit == Capacity.Unit.BYTES ? "B" : "";
      List<Double> ratios =
          study
              .capacities(
                  found + suffix, (found - 1 - found / 10_000) + suffix, 10_000_000 + suffix)
              .replay(trace)
              .results()
              .stream()
              .map(result -> result.observed().orElseThrow().hitRatio())
              .toList();

      assertThat(sizes.get(0).hitRatio()).isEqualTo(ratios.get(0)).isGreaterThanOrEqualTo(0.3);
      assertThat(ratios.get(1)).isLessThan(unit == Capacity.Unit.BYTES ? 0.3005 : 0.3);
      assertThat(sizes).map(ReplaySize::ceiling).containsExactly(ratios.get(2), ratios.get(5));
      assertThat(sizes.get(1).capacity()).isEmpty();
      assertThat(sizes.get(1).ceilingReason()).startsWith("The lifetime sets the ceiling");
    }
  }

  @Test
  void size_namesFirstRequestsAsTheCeiling() {
    try (Trace trace = Traces.read(Traces.lines("a b a b"))) {
      Study study = new Study().policies("caffeine", "opt");

      assertThat(study.size(trace, 0.5))
          .allMatch(size -> size.capacity().equals(Optional.of(Capacity.entries(2))));
      assertThat(study.size(trace, 0.6).get(0).ceilingReason())
          .isEqualTo(
              "First requests set the ceiling: with room for everything, 50.00% of requests are the first for their object.");
      assertThatIllegalArgumentException().isThrownBy(() -> study.size(trace, 90));
    }
  }
}
