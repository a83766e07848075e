package io.rankcache.spark;

import static org.awaitility.Awaitility.await;

import io.rankcache.testing.Needs;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Future;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.launcher.JavaModuleOptions;

/**
 * A standalone master and two workers, each a process of its own on loopback. Their installation of
 * Spark is made of links to Maven's jars, and has none of rankcache's.
 */
final class Cluster implements AutoCloseable {
  private static final String LOOPBACK = "127.0.0.1";
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  /** These processes are short-lived and share few cores. */
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

  /** What the job's jar must bring, as no installation of Spark has it. */
  private static final Pattern NOT_SPARKS =
      Pattern.compile("caffeine|picocli|hipparchus|commons-rng|jte-|uplot|tools.jackson");

  private final Path home;
  private final List<Process> daemons = new ArrayList<>();

  private String master = "";

  Cluster(Path home) {
    this.home = home;
  }

  void start() throws IOException {
    Path jars = Files.createDirectory(home.resolve("jars"));
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      Path jar = Path.of(entry);
      boolean ours = jar.startsWith(Needs.root()) || NOT_SPARKS.matcher(entry).find();
      if (entry.endsWith(".jar") && !ours) {
        Files.createSymbolicLink(jars.resolve(jar.getFileName()), jar);
      }
    }
    Files.createFile(home.resolve("RELEASE"));
    Files.createDirectory(home.resolve("scratch"));

    daemon("master", "master.Master");
    master = awaitText(home.resolve("master.log"), "spark://127\\.0\\.0\\.1:\\d+");
    for (String name : List.of("worker-0", "worker-1")) {
      daemon(name, "worker.Worker", "-c", "1", "-m", "1g", "-d", home.resolve(name), master);
    }
    awaitText(home.resolve("master.log"), "(?s)Registering worker.*Registering worker");
  }

  /** The real {@code spark-submit} of the packaged jar. */
  ProcessBuilder submit(Object... arguments) {
    List<Object> line = new ArrayList<>(List.of("--master", master));
    Stream.of(
            "spark.ui.enabled=false",
            "spark.driver.host=" + LOOPBACK,
            "spark.driver.bindAddress=" + LOOPBACK,
            "spark.executor.extraJavaOptions=" + QUICK_START,
            "spark.scheduler.minRegisteredResourcesRatio=1",
            "spark.cores.max=2",
            "spark.shuffle.io.maxRetries=0",
            "spark.log.level=INFO")
        .forEach(setting -> line.addAll(List.of("--conf", setting)));
    line.add(Needs.root().resolve("adapters/spark/target/rankcache-spark.jar"));
    line.addAll(Arrays.asList(arguments));
    return java("SparkSubmit", line);
  }

  /** Kills the first worker's executor outright once it logs this, unless the job ends first. */
  void killExecutorAt(String logged, Future<?> job) {
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(20))
        .until(
            () -> {
              try (Stream<Path> files = Files.walk(home.resolve("worker-0"), 3)) {
                return job.isDone()
                    || files.anyMatch(
                        file -> file.endsWith("stderr") && find(file, logged) != null);
              }
            });
    daemons.get(1).descendants().forEach(ProcessHandle::destroyForcibly);
  }

  @Override
  public void close() throws IOException {
    for (Process daemon : daemons) {
      List<ProcessHandle> executors = daemon.descendants().toList();
      daemon.destroyForcibly().onExit().join();
      executors.forEach(ProcessHandle::destroyForcibly);
    }
    // JUnit would warn of each link that it had to delete.
    FileUtils.deleteDirectory(home.resolve("jars").toFile());
  }

  private void daemon(String name, String mainClass, Object... arguments) throws IOException {
    List<Object> line = new ArrayList<>(List.of("-h", LOOPBACK, "-p", "0", "--webui-port", "0"));
    line.addAll(Arrays.asList(arguments));
    daemons.add(
        java(mainClass, line)
            .redirectErrorStream(true)
            .redirectOutput(home.resolve(name + ".log").toFile())
            .start());
  }

  private ProcessBuilder java(String mainClass, List<Object> arguments) {
    List<String> line = new ArrayList<>();
    line.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    line.addAll(List.of(QUICK_START.split(" ")));
    line.addAll(List.of(JavaModuleOptions.defaultModuleOptionArray()));
    line.addAll(List.of("-Xmx1g", "-Dspark.master.rest.enabled=false"));
    line.addAll(List.of("-cp", home.resolve("jars") + File.separator + "*"));
    line.add("org.apache.spark.deploy." + mainClass);
    arguments.forEach(argument -> line.add(String.valueOf(argument)));
    ProcessBuilder process = new ProcessBuilder(line).directory(home.toFile());
    process.environment().put("JAVA_HOME", System.getProperty("java.home"));
    process.environment().put("SPARK_HOME", home.toString());
    process.environment().put("SPARK_SCALA_VERSION", "2.13");
    process.environment().put("SPARK_LOCAL_IP", LOOPBACK);
    process.environment().put("SPARK_LOCAL_HOSTNAME", LOOPBACK);
    process.environment().put("SPARK_LOCAL_DIRS", home.resolve("scratch").toString());
    return process;
  }

  private static String awaitText(Path log, String pattern) {
    return await(pattern).atMost(PATIENCE).until(() -> find(log, pattern), text -> text != null);
  }

  private static String find(Path log, String pattern) {
    try {
      String text = Files.readString(log, StandardCharsets.ISO_8859_1);
      Matcher found = Pattern.compile(pattern).matcher(text);
      return found.find() ? found.group() : null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
