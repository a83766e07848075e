package io.rankcache.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.rankcache.trace.ProfileFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.executor.TaskMetrics;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What moves between the tasks, and to the driver. */
final class ShuffleTest {
  @TempDir Path folder;

  @Test
  void hotKey_reachesNoTaskWhole() throws Exception {
    // Three blocks in one task. The rare key has gaps that span a whole block.
    List<String> keys =
        IntStream.range(0, 2_500_000).mapToObj(i -> i % 1_200_000 == 5 ? "rare" : "hot").toList();

    List<TaskMetrics> tasks = fit(keys);

    assertThat(tasks.stream().mapToLong(task -> task.shuffleReadMetrics().recordsRead()).sum())
        .as("a sighting and a reply for each of two keys in each of three blocks")
        .isEqualTo(12);
  }

  @Test
  void manyKeys_spillAndStayOffTheDriver() throws Exception {
    List<String> keys = IntStream.range(0, 150_000).mapToObj(i -> "/videos/" + i).toList();

    List<TaskMetrics> tasks = fit(keys);

    assertThat(tasks.stream().mapToLong(TaskMetrics::diskBytesSpilled).sum()).isPositive();
    assertThat(tasks.stream().mapToLong(TaskMetrics::resultSize).sum())
        .as("less than the keys take")
        .isLessThan(Files.size(folder.resolve("keys")) / 4);
  }

  private List<TaskMetrics> fit(List<String> keys) throws IOException, TimeoutException {
    Path trace = Files.write(folder.resolve("keys"), keys);
    Path profile = folder.resolve("profile.json");
    List<TaskMetrics> tasks = new CopyOnWriteArrayList<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onTaskEnd(SparkListenerTaskEnd end) {
            tasks.add(end.taskMetrics());
          }
        };
    SparkContext spark = LocalSpark.CONTEXT.sc();
    spark.listenerBus().waitUntilEmpty();
    spark.addSparkListener(listener);
    try {
      LocalSpark.job("fit", trace, "-o", profile).succeeded();
      spark.listenerBus().waitUntilEmpty();
    } finally {
      spark.removeSparkListener(listener);
    }
    assertThat(ProfileFile.read(profile)).isEqualTo(OneMachine.profile(trace));
    return tasks;
  }
}
