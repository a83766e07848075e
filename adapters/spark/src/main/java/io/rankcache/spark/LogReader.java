package io.rankcache.spark;

import io.rankcache.report.internal.flags.ReadFlags;
import io.rankcache.spark.internal.files.FileRange;
import io.rankcache.spark.internal.rdd.ByteRdds;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.parse.SourceCounts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;

/** Assigns files to tasks in order. Large files are split into ranges, and small ones grouped. */
final class LogReader {
  /** Opening a file takes time too, so no task gets more than this many. */
  private static final int MOST_FILES = 256;

  private record FileRanges(List<FileRange> list) implements Serializable {}

  private record TaskInput(List<PlacedRange> ranges) implements Serializable {}

  private final JavaSparkContext spark;
  private final ReadFlags flags;
  private final long splitBytes;
  private final Broadcast<SerializableConfiguration> hadoop;

  private LogReader(JavaSparkContext spark, ReadFlags flags, long splitBytes) {
    this.spark = spark;
    this.flags = flags;
    this.splitBytes = splitBytes;
    hadoop = spark.broadcast(new SerializableConfiguration(spark.hadoopConfiguration()));
  }

  /**
   * Reads and fits the files.
   *
   * @param expires whether entries have a lifetime, under which files are merged as on one machine
   */
  static SparkTrace read(
      JavaSparkContext spark,
      List<FileRange> files,
      ReadFlags flags,
      long splitBytes,
      boolean expires) {
    ReadOptions given = flags.options();
    ReadOptions settings = given.withMergeByTime(expires || given.mergesByTime());
    boolean merging = expires && settings.mergesByTime() && files.size() > 1;
    boolean sorting = !expires && settings.mergesByTime();
    LogReader logs = new LogReader(spark, flags, splitBytes);
    List<FileRange> ranges = logs.split(files);
    Blocks blocks =
        new Blocks(logs.parse(logs.place(ranges, settings.requestsPerSecond() > 0, merging)));
    return new SparkTrace(
        blocks, new SourceTotals(byFile(ranges, blocks.tallies()), settings, merging || sorting));
  }

  /** Whether a file can be split depends on its first lines, which the executors look at. */
  private List<FileRange> split(List<FileRange> files) {
    List<FileRange> large = files.stream().filter(file -> file.length() > splitBytes).toList();
    Iterator<FileRanges> split =
        large.isEmpty() ? List.<FileRanges>of().iterator() : rangesOf(large).iterator();
    List<FileRange> ranges = new ArrayList<>();
    for (FileRange file : files) {
      ranges.addAll(file.length() > splitBytes ? split.next().list() : List.of(file));
    }
    return ranges;
  }

  private List<FileRanges> rangesOf(List<FileRange> files) {
    Broadcast<SerializableConfiguration> shared = hadoop;
    ReadFlags reading = flags;
    long bytes = splitBytes;
    return ByteRdds.collect(
        ByteRdds.spread(spark, files, FileRange.class)
            .map(
                file ->
                    new FileRanges(file.split(bytes, shared.value().value(), reading.options()))),
        FileRanges.class);
  }

  /** Finds each range's starting state. That takes an extra read of the ranges it depends on. */
  private List<PlacedRange> place(List<FileRange> ranges, boolean paced, boolean merging) {
    Predicate<FileRange> matters = range -> paced || (merging && range.to() < range.length());
    Iterator<PlacedRange.Extent> extents =
        extentsOf(ranges.stream().filter(matters).toList()).iterator();
    List<PlacedRange> placed = new ArrayList<>();
    long requests = 0;
    MergeClock clock = new MergeClock();
    for (FileRange range : ranges) {
      clock = range.from() == 0 ? new MergeClock() : clock;
      placed.add(new PlacedRange(range, requests, merging ? clock : null));
      if (matters.test(range)) {
        PlacedRange.Extent extent = extents.next();
        requests += extent.requests();
        clock = clock.then(extent.clock());
      }
    }
    return placed;
  }

  private List<PlacedRange.Extent> extentsOf(List<FileRange> ranges) {
    if (ranges.isEmpty()) {
      return List.of();
    }
    Broadcast<SerializableConfiguration> shared = hadoop;
    ReadFlags reading = flags;
    return ByteRdds.collect(
        ByteRdds.spread(spark, ranges, FileRange.class)
            .map(range -> PlacedRange.Extent.of(range, shared.value().value(), reading.options())),
        PlacedRange.Extent.class);
  }

  private JavaRDD<RequestBlock> parse(List<PlacedRange> ranges) {
    Broadcast<SerializableConfiguration> shared = hadoop;
    ReadFlags reading = flags;
    return ByteRdds.spread(spark, runs(ranges), TaskInput.class)
        .flatMap(
            run -> FileRangeReader.blocks(run.ranges(), shared.value().value(), reading.options()));
  }

  private List<TaskInput> runs(List<PlacedRange> ranges) {
    List<TaskInput> runs = new ArrayList<>();
    List<PlacedRange> run = new ArrayList<>();
    long bytes = 0;
    for (PlacedRange placed : ranges) {
      if (runs.isEmpty()
          || bytes + placed.range().bytes() > splitBytes
          || run.size() == MOST_FILES) {
        run = new ArrayList<>();
        runs.add(new TaskInput(run));
        bytes = 0;
      }
      run.add(placed);
      bytes += placed.range().bytes();
    }
    return runs;
  }

  private static List<SourceCounts> byFile(List<FileRange> ranges, List<SourceCounts> tallies) {
    List<SourceCounts> files = new ArrayList<>();
    for (int i = 0; i < ranges.size(); i++) {
      if (ranges.get(i).from() == 0) {
        files.add(tallies.get(i));
      } else {
        files.get(files.size() - 1).append(tallies.get(i));
      }
    }
    return files;
  }
}
