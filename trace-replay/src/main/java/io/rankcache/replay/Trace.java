package io.rankcache.replay;

import io.rankcache.predictor.Profile;
import io.rankcache.predictor.Rates;
import io.rankcache.predictor.Requests;
import io.rankcache.replay.internal.SpooledTrace;
import io.rankcache.replay.internal.TraceSpooler;
import io.rankcache.replay.internal.spool.EventSpool.Column;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.TraceReader;
import io.rankcache.trace.TraceSource;
import io.rankcache.trace.Workload;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A trace that was read once and can now be replayed and fitted any number of times.
 *
 * <pre>{@code
 * try (Trace trace = Trace.read(Path.of("access.log.gz"))) {
 *   Findings findings = new Study().compare(trace);
 * }
 * }</pre>
 *
 * <p>Its keys are on the heap. Past the first million, its requests are in a temporary file, at
 * four bytes each and more if they have exact times or writes, until it is closed. It is
 * thread-safe, but interrupting a thread that reads the file closes it for all.
 */
public final class Trace implements Requests, AutoCloseable {
  private final SpooledTrace spooled;
  private final Workload workload;
  private @Nullable Profile profile;

  private Trace(SpooledTrace spooled, Workload workload) {
    this.spooled = spooled;
    this.workload = workload;
  }

  /**
   * Reads files as one trace, with the default options.
   *
   * @throws TraceException if they cannot be used
   * @throws UncheckedIOException if the temporary file cannot be written
   */
  public static Trace read(Path... files) {
    return read(Arrays.stream(files).map(TraceSource::of).toList(), ReadOptions.defaults());
  }

  /**
   * Reads sources as one trace, in the order given. For a study with lifetimes, use {@link
   * Study#read}.
   *
   * @throws TraceException if they cannot be used
   * @throws UncheckedIOException if the temporary file cannot be written
   */
  public static Trace read(List<TraceSource> sources, ReadOptions options) {
    TraceSpooler spooler = new TraceSpooler(EnumSet.allOf(Column.class));
    try {
      Workload workload = TraceReader.read(sources, options.withTimes(true), spooler);
      return new Trace(spooler.trace(workload), workload);
    } catch (RuntimeException | Error e) {
      try (spooler) {
        throw e;
      }
    }
  }

  /** What was read: counts, keys and sizes. It stays valid after the trace is closed. */
  public Workload workload() {
    return workload;
  }

  /** Whether this is a recording of a cache with expiry, which a study then uses by default. */
  public boolean hasRecordedExpiry() {
    return !spooled.counts().layout().recordedExpiry().isNone();
  }

  /** The profile of the requests, without writes or lifetimes. It is fitted at the first call. */
  public synchronized Profile profile() {
    if (profile == null) {
      Profile.Fitter fitter =
          Profile.fitter(this)
              .source(workload.format(), workload.filtered(), workload.skipped())
              .samplingRate(spooled.counts().sample().rate());
      if (workload.hasSizes()) {
        fitter.sizes(workload::size);
      }
      if (workload.hasTimes()) {
        fitter.duration(workload.duration());
      }
      profile = fitter.fit();
    }
    return profile;
  }

  /**
   * Each object's rate, by its number: requests a second if the trace spans some time, and
   * otherwise its count of requests. Computed at each call.
   */
  public Rates rates() {
    double[] rates = new double[objects()];
    scan(
        (batch, count) -> {
          for (int i = 0; i < count; i++) {
            rates[batch[i]]++;
          }
        });
    if (workload.hasTimes() && workload.lastTime() > workload.firstTime()) {
      double seconds = ((double) workload.lastTime() - (double) workload.firstTime()) / 1e6;
      Arrays.setAll(rates, id -> rates[id] / seconds);
    }
    return workload.hasSizes() ? Rates.of(rates, workload.sizes()) : Rates.of(rates);
  }

  /**
   * The whole seconds from the first request to those at these positions, counted from 0. Where
   * logged times go backwards, the latest so far is taken.
   *
   * @throws IllegalStateException if the trace has no times
   * @throws IllegalArgumentException unless the positions ascend and lie within the trace
   */
  public long[] secondsAt(long... positions) {
    if (!workload.hasTimes()) {
      throw new IllegalStateException("the trace has no times");
    }
    long previous = 0;
    for (long position : positions) {
      if (position < previous || position >= length()) {
        throw new IllegalArgumentException("position " + position + " is out of order or range");
      }
      previous = position;
    }
    return spooled.secondsAt(positions);
  }

  @Override
  public long length() {
    return spooled.length();
  }

  @Override
  public int objects() {
    return workload.objects();
  }

  @Override
  public void scan(Sink sink) {
    spooled
        .events()
        .scan(
            Set.of(), batch -> sink.accept(batch.requestedIds(), batch.requests(0, batch.count())));
  }

  /** Releases the temporary file. */
  @Override
  public void close() {
    spooled.events().close();
  }

  Findings.Input input() {
    return Findings.Input.of(workload, spooled.counts(), spooled.evidence());
  }

  SpooledTrace spooled() {
    return spooled;
  }
}
