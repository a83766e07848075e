package io.rankcache.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rankcache.testing.Command;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;

/** One Spark for all the tests of this process, with the most demanding choice of serializer. */
final class LocalSpark {
  static final JavaSparkContext CONTEXT =
      new JavaSparkContext(
          new SparkConf()
              .setMaster("local[2,2]")
              .setAppName("tests")
              .set("spark.ui.enabled", "false")
              .set("spark.driver.host", "127.0.0.1")
              .set("spark.driver.bindAddress", "127.0.0.1")
              .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
              .set("spark.kryo.registrationRequired", "true")
              // Every sort of any length goes through the disk.
              .set("spark.shuffle.spill.numElementsForceSpillThreshold", "20000")) {
        @Override
        public void close() {
          // It outlives each job.
        }
      };

  private LocalSpark() {}

  static SparkSession session() {
    return SparkSession.builder().sparkContext(CONTEXT.sc()).getOrCreate();
  }

  /** Runs the job. Arguments are taken as text. */
  static Command job(Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(
            new Streams(new PrintStream(out), new PrintStream(err)),
            () -> CONTEXT,
            Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
    return new Command(status, out.toString(UTF_8), err.toString(UTF_8));
  }
}
