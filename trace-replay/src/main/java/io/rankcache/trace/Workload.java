package io.rankcache.trace;

import io.rankcache.trace.internal.ReadCounts;
import io.rankcache.trace.internal.ReadSummary;
import io.rankcache.trace.internal.keys.KeyStore;
import io.rankcache.trace.internal.keys.ObjectSizes;
import io.rankcache.trace.internal.keys.QueryGroups;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What a read found: its counts, and each object's key and size. Immutable and thread-safe. */
public final class Workload {

  /**
   * A place in the input.
   *
   * @param file the source's name
   * @param number the line, from 1
   */
  public record Line(String file, long number) {}

  /**
   * A request as it was parsed. A part that the trace does not give is null.
   *
   * @param key its key as text, cut short after 1,000 characters
   * @param micros its time, as in {@link #firstTime}
   * @param size the bytes that this request gives for its object
   * @param verdict the cache status in the log: hit, miss, expired, stale or bypass
   */
  public record Request(
      String key, @Nullable Long micros, @Nullable Long size, @Nullable String verdict)
      implements Serializable {}

  private static final int ENOUGH_TO_RECUR = 20;

  final ReadCounts counts;
  private final List<Line> firstSkipped;
  private final KeyStore keys;
  private final ObjectSizes sizes;

  Workload(
      ReadSummary summary, long requests, KeyStore keys, ObjectSizes sizes, List<String> notes) {
    this.firstSkipped = summary.firstSkipped();
    this.keys = keys;
    this.sizes = sizes;
    List<String> all = new ArrayList<>(notes);
    summary.overlapWarning().ifPresent(all::add);
    if (keys.mixesEncodings()) {
      all.add(
          "Some keys are in UTF-8 and some are not. Keys are compared as bytes, so a name that comes in both ways counts twice.");
    }
    if (requests == keys.size() && summary.writes() == 0 && requests >= ENOUGH_TO_RECUR) {
      all.add(
          "No key occurs twice, so no request can hit; check that this is a trace, and that the keys are the right ones.");
    }
    this.counts = summary.counts(requests, keys.size(), sizes.known(), sizes.guessed(), all);
  }

  /** The format's name, or several joined by {@code +} where the sources differ. */
  public String format() {
    return counts.layout().format();
  }

  /** The requests that the sink got. */
  public long requests() {
    return counts.requests();
  }

  /** The requests that reach the cache, whether or not the sample kept them. */
  public long requestsBeforeSampling() {
    return counts.sample().requestsBefore();
  }

  /** The number of distinct keys among the requests that the sink got and any stored writes. */
  public int objects() {
    return keys.size();
  }

  /** The writes and deletes that were applied, before sampling. They are not requests. */
  public long writes() {
    return counts.writes();
  }

  /**
   * For a log with named fields, the field that was read for each role: {@code target}, {@code
   * host}, {@code query}, {@code method}, {@code status}, {@code size}, {@code time}, {@code
   * verdict} and so on. A role that no field has is absent.
   */
  public Map<String, String> fields() {
    return counts.layout().fields();
  }

  /** The requests that were filtered by method, status or operation, before sampling. */
  public long filtered() {
    return counts.leftOut().filtered();
  }

  /** The filtered requests by {@code method}, {@code status} or {@code operation}, where not 0. */
  public Map<String, Long> filteredByReason() {
    return counts.leftOut().filteredByReason();
  }

  /** The lines that held no request, apart from headers and blank lines. */
  public long skipped() {
    return counts.leftOut().skipped();
  }

  /** The first few requests, by which to check that a new log was read as meant. */
  public List<Request> firstRequests() {
    return counts.firstRequests();
  }

  /** The share of the keys that was kept: 1 without sampling. */
  public double sampleRate() {
    return counts.sample().rate();
  }

  /** The first few skipped lines. */
  public List<Line> firstSkipped() {
    return firstSkipped;
  }

  /**
   * An object's key. A binary trace's keys are their numbers in decimal.
   *
   * @throws IndexOutOfBoundsException if there is no such object
   */
  public byte[] key(int id) {
    return keys.bytes(Objects.checkIndex(id, objects()));
  }

  /**
   * An object's key for people to read: as UTF-8, or as Latin-1 if the trace was saved so.
   *
   * @throws IndexOutOfBoundsException if there is no such object
   */
  public String keyText(int id) {
    return keys.text(Objects.checkIndex(id, objects()));
  }

  /** Whether the trace gives sizes. If so, every object has one, which can be 0. */
  public boolean hasSizes() {
    return sizes.known();
  }

  /**
   * An object's size in bytes.
   *
   * @throws IllegalStateException if the trace has no sizes
   * @throws IndexOutOfBoundsException if there is no such object
   */
  public long size(int id) {
    require(hasSizes(), "the trace has no sizes");
    return sizes.get(Objects.checkIndex(id, objects()));
  }

  /**
   * A copy of all the sizes, by object.
   *
   * @throws IllegalStateException if the trace has no sizes
   */
  public long[] sizes() {
    require(hasSizes(), "the trace has no sizes");
    return sizes.copy(objects());
  }

  /** How many objects had no size in the trace and took the lower median of the others. */
  public int guessedSizes() {
    return sizes.guessed();
  }

  /** Whether every source with requests gave times. */
  public boolean hasTimes() {
    return counts.hasTimes();
  }

  /**
   * The earliest request's time in microseconds, since 1970 unless the trace has its own origin.
   *
   * @throws IllegalStateException if the trace has no times
   */
  public long firstTime() {
    require(hasTimes(), "the trace has no times");
    return Objects.requireNonNull(counts.times()).first();
  }

  /**
   * The latest request's time in microseconds.
   *
   * @throws IllegalStateException if the trace has no times
   */
  public long lastTime() {
    return firstTime() + TimeUnit.MICROSECONDS.convert(duration());
  }

  /**
   * The time from the earliest request to the latest.
   *
   * @throws IllegalStateException if the trace has no times
   */
  public Duration duration() {
    require(hasTimes(), "the trace has no times");
    return counts.span();
  }

  /** Whether the rules for HTTP access logs applied to any source. */
  public boolean isAccessLog() {
    return counts.layout().accessLog();
  }

  /** The requests, before sampling, for which the log has a cache status, such as HIT or MISS. */
  public long realVerdicts() {
    return counts.verdicts().all();
  }

  /** How many of {@link #realVerdicts} were hits. */
  public long realHits() {
    return counts.verdicts().hits();
  }

  /** How many of {@link #realVerdicts} say that the cache's copy had expired. */
  public long realExpired() {
    return counts.verdicts().expired();
  }

  /** For each object, the id that it would have if queries were ignored. Computed on each call. */
  public int[] idsIgnoringQuery() {
    return QueryGroups.of(keys);
  }

  /** The number of distinct keys with queries ignored. Computed on each call. */
  public int objectsIgnoringQuery() {
    return Arrays.stream(idsIgnoringQuery()).max().orElse(-1) + 1;
  }

  /** What the user should know about the input, in sentences. Skipped lines are among them. */
  public List<String> warnings() {
    return counts.warnings();
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalStateException(otherwise);
    }
  }
}
