package io.rankcache.cli;

import io.rankcache.replay.Trace;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceSource;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The traces to read, and how. */
final class TraceFlags {
  @Parameters(
      paramLabel = "TRACE",
      description = "Logs or traces, read as one in this order. - is standard input.")
  private List<String> traces = new ArrayList<>();

  @Option(
      names = "--format",
      paramLabel = "NAME",
      completionCandidates = Formats.class,
      description = "Where detection is not enough: ${COMPLETION-CANDIDATES}.")
  private @Nullable String format;

  @Option(
      names = "--log-format",
      paramLabel = "LAYOUT",
      description = "An nginx log_format or Apache LogFormat string.")
  private @Nullable String logFormat;

  @Option(
      names = "--key-column",
      paramLabel = "COLUMN",
      description = "A header's name, a number from 1, or a dotted path in JSON.")
  private @Nullable String keyColumn;

  @Option(names = "--size-column", paramLabel = "COLUMN", description = "The size in bytes.")
  private @Nullable String sizeColumn;

  @Option(names = "--time-column", paramLabel = "COLUMN", description = "The time.")
  private @Nullable String timeColumn;

  @Option(
      names = "--host-column",
      paramLabel = "COLUMN",
      description = "A host that is part of the key.")
  private @Nullable String hostColumn;

  @Option(
      names = "--methods",
      paramLabel = "LIST",
      description = "The methods that reach the cache, or all. Default: GET,HEAD.")
  private @Nullable String methods;

  @Option(
      names = "--statuses",
      paramLabel = "LIST",
      description = "The statuses that do, such as 200,3xx, or all. Default: 200,206,304.")
  private @Nullable String statuses;

  @Option(names = "--ignore-query", description = "Leave query strings out of keys.")
  private boolean ignoreQuery;

  @Option(names = "--limit", paramLabel = "REQUESTS", description = "Stop after this many.")
  private @Nullable Long limit;

  @Option(
      names = "--sample",
      paramLabel = "SHARE",
      converter = Share.class,
      description = "Keep this share of the keys, such as 1%%, and scale the caches to match.")
  private double sample = 1;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Decides sampling, shuffling and random eviction. Default: 0.")
  private long seed;

  boolean given() {
    return !traces.isEmpty();
  }

  long seed() {
    return seed;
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
    return traces.stream().map(name -> source(name, console)).toList();
  }

  static TraceSource source(String name, Console console) {
    return name.equals("-")
        ? TraceSource.of("standard input", console.in())
        : TraceSource.of(Path.of(name));
  }

  ReadOptions options() {
    ReadOptions options = ReadOptions.defaults().withIgnoreQuery(ignoreQuery);
    options = with(options, format, ReadOptions::withFormat);
    options = with(options, logFormat, ReadOptions::withLogFormat);
    options = with(options, keyColumn, ReadOptions::withKeyColumn);
    options = with(options, sizeColumn, ReadOptions::withSizeColumn);
    options = with(options, timeColumn, ReadOptions::withTimeColumn);
    options = with(options, hostColumn, ReadOptions::withHostColumn);
    options = with(options, methods, ReadOptions::withMethods);
    options = with(options, statuses, ReadOptions::withStatuses);
    options = with(options, limit, ReadOptions::withLimit);
    return options.withSample(sample, seed);
  }

  /** Refuses the options for reading where there is no trace, since they would do nothing. */
  void requireUnused() {
    boolean named =
        Stream.of(
                format, logFormat, keyColumn, sizeColumn, timeColumn, hostColumn, methods, statuses)
            .anyMatch(Objects::nonNull);
    if (named || ignoreQuery || limit != null || sample < 1) {
      throw new IllegalArgumentException(
          "options for reading a trace (--format, --sample, --limit and so on) need a trace; leave them out");
    }
  }

  Trace read(Console console) {
    try (Progress progress = new Progress(console)) {
      return Trace.read(sources(console), options().withProgress(progress.reading()));
    }
  }

  private static <T> ReadOptions with(
      ReadOptions options, @Nullable T value, BiFunction<ReadOptions, T, ReadOptions> setter) {
    return value == null ? options : setter.apply(options, value);
  }

  static final class Formats implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return ReadOptions.formats().iterator();
    }
  }
}
