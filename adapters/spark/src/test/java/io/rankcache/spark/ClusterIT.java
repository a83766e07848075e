package io.rankcache.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.rankcache.testing.Command;
import io.rankcache.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged job on a real cluster, against the packaged command line. */
final class ClusterIT {
  @TempDir static Path home;
  private static Cluster cluster;

  @TempDir Path folder;

  @BeforeAll
  static void start() throws IOException {
    cluster = new Cluster(home);
    cluster.start();
  }

  @AfterAll
  static void stop() throws IOException {
    cluster.close();
  }

  @Test
  void publicTraces_whileAnExecutorIsKilled() throws IOException {
    List<Path> traces =
        Stream.of(
                "apache-combined.log.gz",
                "cloudphysics.oracleGeneral.bin.zst",
                "loop.txt.gz",
                "multi2.txt.gz",
                "nasa-1995-08-01.tsv.gz",
                "orm-busy-1m.txt.xz",
                "web07.txt.gz")
            .map(Needs::trace)
            .toList();
    Path logs = Files.createDirectory(folder.resolve("logs"));
    List<Path> copies = new ArrayList<>();
    for (Path trace : traces) {
      copies.add(Files.copy(trace, logs.resolve(trace.getFileName())));
    }
    List<String> study =
        List.of("replay", "--json", "--policy=lru,irp,random,fifo", "--capacity=1000,64MiB");
    Path profile = folder.resolve("profile.json");
    Path results = folder.resolve("results.json");
    List<Object> flags = List.of("--split-size=256KiB", "-o", profile, "--results", results);

    CompletableFuture<Command> job =
        CompletableFuture.supplyAsync(
            () -> Command.run(cluster.submit(join(study, flags, List.of("file:" + logs)))));
    // By the third stage it holds parsed blocks and shuffle files, which die with it.
    cluster.killExecutorAt("Finished task \\S+ in stage [3-9]", job);
    Command submitted = job.join();

    submitted.succeeded();
    assertThat(submitted.err()).contains("Lost executor", "No more replicas available");
    assertThat(results).hasContent(Command.run(Command.rankcache(join(study, copies))).succeeded());
    Path expected = folder.resolve("expected.json");
    Command.run(Command.rankcache(join(List.of("fit", "-o", expected), copies))).succeeded();
    assertThat(profile).hasSameBinaryContentAs(expected);
  }

  @Test
  void compare_writesThePage() throws IOException {
    Path log = Files.write(folder.resolve("access.log"), Invented.accessLog(3_000));
    Path page = folder.resolve("page.html");
    List<Object> study =
        List.of("compare", log, "--json", "--policy=lru,caffeine", "--capacity=100%");

    Command job = Command.run(cluster.submit(join(study, List.of("--html", page))));

    // Caffeine evicts partly at random, but here nothing is evicted.
    OneMachine.assertSameResults(
        job.succeeded(), Command.run(Command.rankcache(join(study))).succeeded());
    assertThat(Files.readString(page))
        .contains("uPlot", "/café/1<", "… by status", "Objects whose size was guessed");
  }

  @Test
  void damagedLog_leavesEarlierOutputAlone() throws IOException {
    Path logs = Files.createDirectory(folder.resolve("logs"));
    Files.write(logs.resolve("1.log"), Invented.accessLog(2_000));
    Files.write(logs.resolve("2.log.gz"), new byte[] {0x1f, (byte) 0x8b, 8, 0, 0});
    Path out = Files.createDirectory(folder.resolve("out"));
    Path earlier = Files.writeString(out.resolve("profile.json"), "earlier");

    Command job =
        Command.run(cluster.submit("compare", logs, "-o", earlier, "--results", out + "/results"));

    assertThat(job.status()).isEqualTo(1);
    assertThat(job.out()).isEmpty();
    assertThat(job.err().lines().filter(line -> line.startsWith("rankcache: ")))
        .singleElement()
        .asString()
        .contains("2.log.gz is a truncated or damaged gzip file");
    assertThat(out.toFile().list()).containsExactly("profile.json");
    assertThat(earlier).hasContent("earlier");
  }

  @Test
  void jar_hasNoClassThatCouldClashWithSparks() throws IOException {
    Path path = Needs.root().resolve("adapters/spark/target/rankcache-spark.jar");
    try (JarFile jar = new JarFile(path.toFile())) {
      assertThat(jar.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")))
          .contains("io/rankcache/spark/Main.class")
          .allMatch(name -> name.startsWith("io/rankcache/"));
    }
  }

  private static Object[] join(List<?>... parts) {
    return Arrays.stream(parts).flatMap(List::stream).toArray();
  }
}
