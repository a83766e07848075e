package io.rankcache.trace;

import static io.rankcache.trace.Traces.DEFAULTS;
import static io.rankcache.trace.Traces.read;
import static io.rankcache.trace.Traces.source;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rankcache.testing.Needs;
import io.rankcache.trace.internal.TraceScanner;
import io.rankcache.trace.internal.io.AtomicFile;
import io.rankcache.trace.internal.keys.BatchConsumer;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.SourceCounts;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files, pipes, several sources as one, and parts of one. */
class SourcesTest {
  @TempDir Path directory;

  @Test
  void rotatedFiles() throws IOException {
    byte[] older = Traces.compress("gzip", "time,key\n1,a\n2,b\n".getBytes(UTF_8));
    String newer = "key\ttime\nb\t3\nc\t4\n";
    Traces.Read read =
        read(DEFAULTS, source("log", newer), source("log.1", ""), source("log.2.gz", older));

    assertThat(read.keys()).containsExactly("b", "c", "a", "b");
    assertThat(read.workload().duration()).hasSeconds(3);
    assertThat(read.workload().warnings())
        .hasSize(2)
        .contains("log.1 is empty.")
        .anyMatch(text -> text.endsWith("they are log.2.gz log."));
    assertThat(
            read(DEFAULTS, source("log.2.gz", older), source("log", newer)).workload().warnings())
        .isEmpty();
  }

  @Test
  void rotatedFile_withOnlyBrokenRequests() {
    TraceSource quiet = source("log.1", "::1 - - [02/Mar/2025:10:00:00 +0000] \"-\" 408 0\n");
    Workload workload =
        read(DEFAULTS, quiet, source("log", Traces.line("GET /a", 200, "1"))).workload();

    assertThat(workload.requests()).isEqualTo(1);
    assertThat(workload.firstSkipped()).containsExactly(new Workload.Line("log.1", 1));
  }

  @Test
  void manySources() {
    TraceSource[] sources =
        IntStream.range(0, 50)
            .mapToObj(i -> source("s" + i, (i + "\n").repeat(9000)))
            .toArray(TraceSource[]::new);

    assertThat(read(DEFAULTS, sources).ids())
        .isEqualTo(IntStream.range(0, 450_000).mapToObj(i -> i / 9000).toList());
  }

  @Test
  void limit_spansSourcesAndEndsAnEndlessOne() {
    InputStream endless =
        new InputStream() {
          private int count;

          @Override
          public int read() {
            return count++ % 2 == 0 ? 'y' : '\n';
          }
        };

    assertThat(
            read(DEFAULTS.withLimit(3), source("a", "a\nb"), TraceSource.of("yes", endless)).keys())
        .containsExactly("a", "b", "y");
  }

  @Test
  void namedPipe() throws Exception {
    Path pipe = directory.resolve("pipe");
    new ProcessBuilder(Needs.program("mkfifo").toString(), pipe.toString()).start().waitFor();
    byte[] member = Traces.compress("gzip", "a\nb\n".getBytes(UTF_8));
    Thread writer =
        new Thread(
            () ->
                AtomicFile.write(
                    pipe,
                    out -> {
                      out.write(member);
                      out.flush();
                      LockSupport.parkNanos(100_000_000);
                      out.write(member);
                    }));
    writer.start();

    assertThat(read(DEFAULTS, TraceSource.of(pipe)).keys()).containsExactly("a", "b", "a", "b");
    writer.join();
  }

  @Test
  void progress_endsAtTheTotal() throws IOException {
    Path file = Files.writeString(directory.resolve("keys"), "a\n".repeat(100_000));
    List<List<Long>> updates = new ArrayList<>();
    read(
        DEFAULTS.withProgress((read, total) -> updates.add(List.of(read, total))),
        TraceSource.of(file),
        TraceSource.of(file));

    assertThat(updates).hasSizeGreaterThan(2).last().isEqualTo(List.of(400_000L, 400_000L));
  }

  @Test
  void failingSink_stopsTheParser() throws InterruptedException {
    IllegalStateException failure = new IllegalStateException();
    List<TraceSource> sources = List.of(source("a", "a\n".repeat(1_000_000)));

    assertThatThrownBy(
            () ->
                TraceReader.read(
                    sources,
                    DEFAULTS,
                    (ids, micros, count) -> {
                      throw failure;
                    }))
        .isSameAs(failure);
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (thread.getName().equals("rankcache-parser")) {
        thread.join(10_000);
        assertThat(thread.isAlive()).isFalse();
      }
    }
  }

  @Test
  void ranges_giveEachLineOnce() {
    byte[] table = "time,key\r\n1,a\r\n\n2,bb\n3,a key that is long\n4,c".getBytes(UTF_8);
    for (int step = 1; step <= table.length; step++) {
      List<String> keys = new ArrayList<>();
      BatchConsumer consumer =
          batch -> {
            IntStream.range(0, batch.count())
                .forEach(i -> keys.add(new String(batch.key(i), UTF_8)));
            return batch;
          };
      for (int from = 0; from < table.length; from += step) {
        InputStream part = new ByteArrayInputStream(table, Math.max(0, from - 1), table.length);
        SourceCounts tally =
            TraceScanner.scanRange(
                new ByteArrayInputStream(table),
                part,
                from,
                from + step,
                new Emitter("t", ReadOptions.defaults(), consumer));
        assertThat(tally.skipped()).isZero();
      }
      assertThat(keys).containsExactly("a", "bb", "a key that is long", "c");
    }
  }

  @Test
  void ranges_needIndependentLines() throws IOException {
    assertThat(splittable("a\nb\n".getBytes(UTF_8))).isTrue();
    assertThat(splittable("a\nb\n".getBytes(UTF_16LE))).isFalse();
    assertThat(splittable("key,size\n\"a\nb\",1\n".getBytes(UTF_8))).isFalse();
    assertThat(splittable(Traces.compress("gzip", "a\n".getBytes(UTF_8)))).isFalse();
    assertThat(splittable(Files.readAllBytes(Traces.resource("formats/cloudfront.log")))).isFalse();
  }

  private static boolean splittable(byte[] bytes) {
    return TraceScanner.isSplittable("t", new ByteArrayInputStream(bytes), ReadOptions.defaults());
  }
}
