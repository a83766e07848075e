package io.rankcache.cli;

import io.rankcache.cli.files.ProfileDetector;
import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.report.internal.flags.ReadFlags;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.TraceReader;
import io.rankcache.trace.TraceSink;
import io.rankcache.trace.TraceSource;
import io.rankcache.trace.Workload;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The traces to read, and how. */
final class TraceFlags {
  @Parameters(
      paramLabel = "TRACE",
      description = "Logs or traces, read as one in this order. - is standard input.")
  private List<String> traces = new ArrayList<>();

  @Mixin private ReadFlags reading;

  @Option(names = "--limit", paramLabel = "REQUESTS", description = "Stop after this many.")
  private @Nullable Long limit;

  boolean given() {
    return !traces.isEmpty();
  }

  long seed() {
    return reading.seed();
  }

  /** The traces' names, for people. */
  String title() {
    String first = traces.get(0).equals("-") ? "standard input" : traces.get(0);
    return traces.size() == 1 ? first : first + " and " + (traces.size() - 1) + " more";
  }

  List<Path> files() {
    return traces.stream().filter(name -> !name.equals("-")).map(Path::of).toList();
  }

  List<TraceSource> sources(Console console) {
    if (!given()) {
      throw new IllegalArgumentException("name a trace to read, or - for standard input");
    }
    if (Collections.frequency(traces, "-") > 1) {
      throw new IllegalArgumentException("standard input can be read only once; give - once");
    }
    for (String name : traces) {
      if (name.equals("-")
          ? ProfileDetector.isProfile(console.in())
          : ProfileDetector.isProfile(Path.of(name))) {
        throw new TraceException(
            "%s is a profile, which holds no requests to read; give the trace that it was fitted from, or run 'rankcache predict --profile %s' (or size)"
                .formatted(
                    name.equals("-") ? "standard input" : name, name.equals("-") ? "FILE" : name));
      }
    }
    return traces.stream().map(name -> source(name, console)).toList();
  }

  /** The file argument, if there is just one and it is a saved profile. */
  Optional<Path> profile() {
    return files().stream()
        .filter(file -> traces.size() == 1 && ProfileDetector.isProfile(file))
        .findFirst();
  }

  static TraceSource source(String name, Console console) {
    return name.equals("-")
        ? TraceSource.of("standard input", console.in())
        : TraceSource.of(Path.of(name));
  }

  ReadOptions options() {
    return limit == null ? reading.options() : reading.options().withLimit(limit);
  }

  /** Refuses the options for reading where there is no trace, since they would do nothing. */
  void requireUnused() {
    if (reading.given() || limit != null) {
      throw new IllegalArgumentException(
          "options for reading a trace (--format, --sample, --limit and so on) need a trace; leave them out");
    }
  }

  OptionalDouble requestsPerSecond() {
    return reading.requestsPerSecond();
  }

  Trace read(Console console) {
    return read(console, new Study());
  }

  /** Reads as the study needs: under a lifetime, several files are merged by time. */
  Trace read(Console console, Study study) {
    try (ProgressBar progress = new ProgressBar(console)) {
      ReadOptions options = options().withProgress(progress.reading());
      return study.read(sources(console), options);
    }
  }

  /** Reads into a sink with times, and merges several files by time if asked to. */
  Workload read(Console console, boolean merge, TraceSink sink) {
    try (ProgressBar progress = new ProgressBar(console)) {
      ReadOptions options = options().withTimes(true).withProgress(progress.reading());
      return TraceReader.read(
          sources(console), merge ? options.withMergeByTime(true) : options, sink);
    }
  }
}
