package io.rankcache.benchmarks;

import io.rankcache.synthetic.SyntheticTrace;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Times whole {@code rankcache} processes beside libCacheSim's {@code cachesim} and awk, taking
 * turns, on 20 million Zipf 0.9 requests over a million keys.
 *
 * <p>Arguments: the launcher, {@code cachesim}, a directory for 4 GB of traces, the number of
 * rounds, and optionally the names of the races to run.
 */
public final class ReplaySpeed {
  private static final String EIGHT_SIZES = "1000,2000,5000,10000,20000,50000,100000,200000";
  private static final Pattern THEIR_MISS_RATIO = Pattern.compile(" req, miss ratio ([0-9.]+)");
  private static final Pattern OUR_HIT_RATIO = Pattern.compile("(?m) lru +[0-9,]+ +([0-9.]+)%");

  /** In the arguments for cachesim, {@code %s} is the trace; with none, the peer is awk. */
  private record Race(String name, String format, String capacity, String peer) {}

  private record Timed(double seconds, String output) {}

  private static final List<Race> RACES =
      List.of(
          new Race("binary", "oracleGeneral", "100000", "%s oracleGeneral lru 100000"),
          new Race(
              "eight",
              "oracleGeneral",
              EIGHT_SIZES,
              "%s oracleGeneral lru " + EIGHT_SIZES + " --num-thread 2"),
          // Given a size in entries or keys that are not numbers, cachesim is much slower on text.
          new Race("keys", "keys", "10%", "%s txt lru 0.1 -t obj-id-is-num=1"),
          new Race(
              "csv",
              "csv",
              "10%",
              "%s csv lru 0.1 -t time-col=1,obj-id-col=2,obj-id-is-num=1,has-header=true"),
          new Race("log", "combined", "100000", ""));

  private final String launcher;
  private final String cachesim;
  private final Path directory;
  private final int rounds;

  private ReplaySpeed(String[] arguments) throws IOException {
    launcher = Path.of(arguments[0]).toAbsolutePath().toString();
    cachesim = Path.of(arguments[1]).toAbsolutePath().toString();
    directory = Files.createDirectories(Path.of(arguments[2]));
    rounds = Integer.parseInt(arguments[3]);
  }

  /** Prints a line for each race. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    if (arguments.length < 4) {
      System.err.println(
          "usage: ReplaySpeed LAUNCHER CACHESIM DIRECTORY ROUNDS [binary eight keys csv log]");
      System.exit(2);
    }
    ReplaySpeed speed = new ReplaySpeed(arguments);
    List<String> chosen = List.of(arguments).subList(4, arguments.length);
    for (Race race : RACES) {
      if (chosen.isEmpty() || chosen.contains(race.name)) {
        speed.race(race);
      }
    }
  }

  private void race(Race race) throws IOException, InterruptedException {
    String trace = trace(race.format);
    ProcessBuilder ours =
        command(launcher, "replay " + trace + " --policy lru --capacity " + race.capacity);
    ProcessBuilder peer =
        race.peer.isEmpty()
            ? command("awk", "{n[$7]++} " + trace)
            : command(cachesim, race.peer.replace("%s", trace) + " --ignore-obj-size 1");
    Timed[] medians = alternate(ours, peer);
    if (!race.peer.isEmpty()) {
      requireSameRatios(medians[0].output, medians[1].output);
    }
    System.out.printf(
        Locale.ROOT,
        "%-7s rankcache %6.2f s   %-8s %6.2f s   %5.2f times as fast%n",
        race.name,
        medians[0].seconds,
        race.peer.isEmpty() ? "awk" : "cachesim",
        medians[1].seconds,
        medians[1].seconds / medians[0].seconds);
  }

  private Timed[] alternate(ProcessBuilder one, ProcessBuilder other)
      throws IOException, InterruptedException {
    List<List<Timed>> runs = List.of(new ArrayList<>(), new ArrayList<>());
    for (int round = 0; round < rounds; round++) {
      runs.get(0).add(time(one));
      runs.get(1).add(time(other));
    }
    runs.forEach(times -> times.sort((a, b) -> Double.compare(a.seconds, b.seconds)));
    return runs.stream().map(times -> times.get(rounds / 2)).toArray(Timed[]::new);
  }

  private static Timed time(ProcessBuilder command) throws IOException, InterruptedException {
    long start = System.nanoTime();
    Process process = command.start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(command.command() + " failed:\n" + output);
    }
    return new Timed((System.nanoTime() - start) / 1e9, output);
  }

  /** A race counts only if both did the same work. cachesim estimates a share of the objects. */
  private static void requireSameRatios(String ours, String theirs) {
    double[] hits = numbers(OUR_HIT_RATIO.matcher(ours));
    double[] misses = numbers(THEIR_MISS_RATIO.matcher(theirs));
    boolean same = hits.length > 0 && hits.length == misses.length;
    for (int i = 0; same && i < hits.length; i++) {
      same = Math.abs(hits[i] / 100 + misses[i] - 1) < 0.005;
    }
    if (!same) {
      throw new IllegalStateException("the results differ:\n" + ours + theirs);
    }
  }

  private static double[] numbers(Matcher matcher) {
    return matcher.results().mapToDouble(found -> Double.parseDouble(found.group(1))).toArray();
  }

  private ProcessBuilder command(String program, String words) {
    List<String> line = new ArrayList<>(List.of(program));
    line.addAll(Arrays.asList(words.split(" ", -1)));
    return new ProcessBuilder(line).directory(directory.toFile()).redirectErrorStream(true);
  }

  /** Writes a trace unless it is there already, and returns its name in the directory. */
  private String trace(String format) throws IOException {
    String name = "zipf." + format;
    if (!Files.exists(directory.resolve(name))) {
      Path partial = directory.resolve(name + ".partial");
      try (OutputStream out = Files.newOutputStream(partial)) {
        SyntheticTrace.zipf(0.9, 1_000_000).write(20_000_000, format, out);
      }
      Files.move(partial, directory.resolve(name));
    }
    return name;
  }
}
