package io.rankcache.spark;

import io.rankcache.predictor.Profile;
import io.rankcache.predictor.ProfileTables;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Study;
import io.rankcache.spark.internal.rdd.PersistedRdd;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.ReadCounts;
import io.rankcache.trace.internal.parse.SourceCounts;
import io.rankcache.trace.internal.parse.SourceFormat;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/**
 * A trace that lies on a cluster's executors, fitted and ready to be replayed.
 *
 * <pre>{@code
 * try (SparkTrace trace = SparkTrace.from(requests, "url").time("at").size("bytes").read()) {
 *   ProfileFile.write(trace.profile(), Path.of("month.json"));
 *   Findings findings = trace.compare(new Study().policies("lru", "irp").capacities("1TiB"));
 * }
 * }</pre>
 *
 * <p>It takes room on the executors' disks until it is closed. Nothing on the driver grows with its
 * keys or requests. A failure of the cluster is thrown as Spark throws it. Not thread-safe.
 */
public final class SparkTrace implements AutoCloseable {

  /** Says which columns of a Dataset hold its requests. The setters change and return it. */
  public static final class Reader {
    private final Dataset<?> rows;
    private final String key;

    private @Nullable String time;
    private @Nullable String size;
    private ReadOptions settings = ReadOptions.defaults();
    private long seed;

    private Reader(Dataset<?> rows, String key) {
      this.rows = Objects.requireNonNull(rows);
      this.key = Objects.requireNonNull(key);
    }

    /**
     * Orders the requests by a column of timestamps, or of numbers of seconds. Rows with equal
     * times, or all rows if this is not called, keep the Dataset's order. A null takes a
     * neighbour's time.
     */
    public Reader time(String column) {
      time = Objects.requireNonNull(column);
      return this;
    }

    /**
     * Takes sizes in bytes from a column of numbers. An object takes the largest of its sizes, or
     * the median object's if all are null or negative.
     */
    public Reader size(String column) {
      size = Objects.requireNonNull(column);
      return this;
    }

    /**
     * Keeps all the requests for a share of the keys: those that a file reader keeps with this
     * seed.
     *
     * @throws IllegalArgumentException unless the rate is above 0 and at most 1
     */
    public Reader sample(double rate, long seed) {
      settings = settings.withSample(rate, seed);
      this.seed = seed;
      return this;
    }

    /**
     * Reads the Dataset and fits its profile. Rows whose key is null are counted as skipped.
     *
     * @throws IllegalArgumentException if a column is missing or of the wrong type, or the Dataset
     *     is a stream
     * @throws TraceException if there is no request, or rows that were lost with an executor came
     *     back different
     */
    public SparkTrace read() {
      return JobErrors.unwrapping(
          () -> {
            Blocks blocks =
                new Blocks(Rows.blocks(rows, key, time, size, settings.sampleRate(), seed));
            List<SourceCounts> whole =
                blocks.tallies().stream().reduce(SourceCounts::append).stream().toList();
            if (whole.isEmpty()) {
              throw new TraceException("the Dataset is empty; give one that has requests");
            }
            whole.get(0).format(SourceFormat.plain("dataset"));
            return new SparkTrace(blocks, new SourceTotals(whole, settings, time != null));
          });
    }
  }

  private final PersistedRdd<LinkedBlock> linked;
  private final ReadCounts reading;
  private final Profile profile;
  private final Replays replays;
  private final boolean wantsMerging;

  /** Fits the blocks, and closes them. */
  SparkTrace(Blocks asRead, SourceTotals input) {
    wantsMerging = input.wantsMerging();
    try (asRead) {
      input.requireUsable(asRead.requests());
      try (Blocks blocks = input.byTime() ? TimeOrder.of(asRead) : asRead) {
        linked = new PersistedRdd<>(Linker.link(blocks), LinkedBlock.class);
        try {
          ObjectSizes sizes = ObjectSizes.settle(linked.values());
          ProfileTables summary =
              ProfileFitter.summarize(linked.values(), blocks.requests(), sizes);
          reading = input.counts(blocks.requests(), sizes);
          profile =
              Profile.from(summary)
                  .source(
                      reading.layout().format(),
                      reading.leftOut().filtered(),
                      reading.leftOut().skipped())
                  .duration(reading.span())
                  .samplingRate(reading.sample().rate())
                  .fit();
          replays = new Replays(linked.values(), reading, profile, sizes);
        } catch (Throwable e) {
          linked.close();
          throw e;
        }
      }
    }
  }

  /** Starts to read a Dataset with a row for each request. Keys are text, bytes or numbers. */
  public static Reader from(Dataset<?> requests, String keyColumn) {
    return new Reader(requests, keyColumn);
  }

  /** The profile, which equals that of the same requests fitted on one machine. */
  public Profile profile() {
    return profile;
  }

  /**
   * Replays the study's caches, without predictions. Each task replays its share of the caches one
   * after another, each through the whole trace. The study's progress listener is not called.
   *
   * @throws IllegalArgumentException if the study is per object, or has a policy that executors
   *     cannot make from its name
   * @throws TraceException if the study does not suit the trace, as for {@link Study#replay}, or
   *     there are over 2^30 objects
   */
  public Findings replay(Study study) {
    return JobErrors.unwrapping(() -> study.replayOn(replays));
  }

  /**
   * Replays as {@link #replay} does, and adds the shuffled replays and the predictions, which come
   * from the profile.
   *
   * @throws IllegalArgumentException as {@link #replay} does
   * @throws TraceException as {@link #replay} does
   */
  public Findings compare(Study study) {
    return JobErrors.unwrapping(() -> study.compareOn(replays));
  }

  /** Frees the executors' disks. The profile and any findings stay valid. */
  @Override
  public void close() {
    linked.close();
  }

  ReadCounts reading() {
    return reading;
  }

  boolean wantsMerging() {
    return wantsMerging;
  }

  List<Keys.KeyCount> mostRequested(int most) {
    return Keys.mostRequested(linked.values(), most);
  }
}
