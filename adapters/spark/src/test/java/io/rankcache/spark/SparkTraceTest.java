package io.rankcache.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rankcache.EvictionPolicy;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class SparkTraceTest {
  private static final AtomicInteger FAILURES = new AtomicInteger();
  private static final AtomicInteger READS = new AtomicInteger();

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.25})
  void dataset_equalsItsRowsSortedInAFile_thoughTasksFail(double sample) throws IOException {
    FAILURES.set(0);
    Dataset<Row> requests =
        table(LocalSpark.CONTEXT.parallelize(numbers(9_000), 3).map(SparkTraceTest::flakyRequest));
    List<Row> sorted =
        new ArrayList<>(numbers(9_000).stream().map(SparkTraceTest::request).toList());
    sorted.sort(Comparator.comparingLong(row -> row.getLong(1)));
    List<String> lines = new ArrayList<>(List.of("key,time,size"));
    sorted.forEach(row -> lines.add(row.mkString(",").replace("null", "")));
    Path file = Files.write(folder.resolve("sorted.csv"), lines);
    Study study = new Study().policies("lru", "random", "irp").capacities("40", "1MiB");

    try (SparkTrace trace =
            SparkTrace.from(requests, "object.id")
                .time("at")
                .size("bytes")
                .sample(sample, 5)
                .read();
        Trace expected = OneMachine.read(ReadOptions.defaults().withSample(sample, 5), file)) {
      assertThat(FAILURES).hasValue(3);
      assertThat(trace.profile().tables().equals(expected.profile().tables())).isTrue();
      assertThat(trace.profile().duration()).isEqualTo(expected.profile().duration());
      loseStoredBlocks();
      assertThat(hits(trace.compare(study))).isEqualTo(hits(study.replay(expected)));
    }
  }

  @Test
  void dataset_ofTimestampsAndNullKeys() {
    Dataset<Row> requests =
        LocalSpark.session()
            .sql(
                """
                SELECT url, timestamp_millis(ms) AS at FROM VALUES
                  ('/a', 1000), ('/b', 3500), (NULL, 1200), ('/a', 2000) AS t(url, ms)
                """);
    Study study = new Study().policies("lru").capacities("1");

    try (SparkTrace byTime = SparkTrace.from(requests, "url").time("at").read();
        SparkTrace asGiven = SparkTrace.from(requests, "url").read()) {
      assertThat(hits(byTime.replay(study))).containsExactly(1L);
      assertThat(hits(asGiven.replay(study))).containsExactly(0L);
      assertThat(byTime.profile().duration()).contains(Duration.ofMillis(2500));
      assertThat(byTime.profile().skipped()).isEqualTo(1);

      assertThatIllegalArgumentException()
          .isThrownBy(() -> asGiven.replay(new Study().perObject(true)))
          .withMessageContaining("perObject");
      EvictionPolicy nameless = EvictionPolicy.custom("mine", () -> null);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> asGiven.replay(new Study().policies(List.of(nameless))))
          .withMessageContaining("give its class's name");
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SparkTrace.from(requests, "path").read())
        .withMessage("the Dataset has no column 'path'; name one of url, at");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SparkTrace.from(requests, "url").time("url").read())
        .withMessageContaining("cast it to a timestamp");
    assertThatThrownBy(() -> SparkTrace.from(requests.limit(0), "url").read())
        .isInstanceOf(TraceException.class)
        .hasMessageContaining("empty");
  }

  @Test
  void lostRows_thatComeBackDifferent_failTheJob() {
    Dataset<Row> unstable =
        table(
            LocalSpark.CONTEXT
                .parallelize(numbers(100), 1)
                .map(i -> RowFactory.create((long) READS.incrementAndGet(), 0L, 1L)));

    try (SparkTrace trace = SparkTrace.from(unstable, "object.id").read()) {
      loseStoredBlocks();
      assertThatThrownBy(() -> trace.replay(new Study()))
          .isInstanceOf(TraceException.class)
          .hasMessageContaining("the input changed");
    }
  }

  private static void loseStoredBlocks() {
    LocalSpark.CONTEXT.getPersistentRDDs().values().forEach(stored -> stored.unpersist(true));
  }

  private static Dataset<Row> table(JavaRDD<Row> rows) {
    return LocalSpark.session()
        .createDataFrame(rows, StructType.fromDDL("`object.id` LONG, at LONG, bytes LONG"));
  }

  private static List<Integer> numbers(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  private static Row request(int number) {
    Random random = new Random(number * 0x9E3779B97F4A7C15L);
    long key = Invented.key(random, 2_000);
    Long size = key % 5 == 0 ? null : Long.valueOf(1 + random.nextInt(50_000));
    return RowFactory.create(key, 1_700_000_000L + random.nextInt(200), size);
  }

  /** Each of three partitions fails once, halfway through. */
  private static Row flakyRequest(int number) throws IOException {
    if (number % 3_000 == 1_500 && TaskContext.get().attemptNumber() == 0) {
      FAILURES.incrementAndGet();
      throw new IOException("a passing fault");
    }
    return request(number);
  }

  private static List<Long> hits(Findings findings) {
    return findings.results().stream().map(r -> r.observed().orElseThrow().hits()).toList();
  }
}
