package io.rankcache.network.internal;

import io.rankcache.network.internal.NodeSpec.TraceFile;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.replay.internal.StudyPlan;
import io.rankcache.replay.internal.Warnings;
import io.rankcache.trace.TraceSource;
import io.rankcache.trace.Workload;
import io.rankcache.trace.internal.ReadCounts;
import io.rankcache.trace.internal.TraceAccess;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A leaf's trace, read once into a spool. Its rates are its counts of requests. */
final class TraceFeed implements Feed {
  private final TimedSpool.Segment events;
  private final long requests;
  private final ReadCounts read;
  private final int[] objects;
  private final boolean sized;
  private final @Nullable Span ownSpan;
  private boolean writes;
  private double[] counts = new double[16];

  /** Requests keep their order in the file, so a time that goes back counts as the latest yet. */
  private long latest = Long.MIN_VALUE;

  TraceFeed(TraceFile file, TimedSpool spool, Catalogue catalogue) {
    Workload workload =
        TraceAccess.read(
            List.of(TraceSource.of(file.path())), file.options(), batch -> append(batch, spool));
    events = spool.cut();
    requests = workload.requests();
    read = TraceAccess.counts(workload);
    sized = workload.hasSizes();
    objects = new int[workload.objects()];
    Arrays.setAll(
        objects,
        id -> catalogue.add(workload.key(id), workload.keyText(id), sized ? workload.size(id) : 0));
    counts = Arrays.copyOf(counts, objects.length);
    ownSpan = workload.hasTimes() ? new Span(workload.firstTime(), workload.lastTime()) : null;
  }

  private void append(RequestBatch batch, TimedSpool spool) {
    long[] times = batch.times();
    byte[] operations = batch.operations();
    writes |= operations != null;
    for (int i = 0; i < batch.count(); i++) {
      latest = times == null ? latest : Math.max(latest, times[i]);
      spool.append(latest, batch.ids()[i], operations == null ? RequestBatch.READ : operations[i]);
      if (batch.isRequest(i)) {
        count(batch.ids()[i]);
      }
    }
  }

  /** Whether it is a recording of a cache whose entries expired. */
  boolean hasRecordedExpiry() {
    return !StudyPlan.Input.of(read).recorded().isNone();
  }

  @Override
  public boolean hasWrites() {
    return writes;
  }

  private void count(int id) {
    if (id >= counts.length) {
      counts = Arrays.copyOf(counts, 2 * id);
    }
    counts[id]++;
  }

  /** Null if the trace has no times. */
  @Nullable Span span() {
    return ownSpan;
  }

  /** The reader's warnings, and any on the lifetimes of the caches that the trace feeds. */
  List<String> warnings(Stream<ExpirySettings> rules) {
    return Stream.concat(read.warnings().stream(), Warnings.aboutClock(read, rules).stream())
        .toList();
  }

  @Override
  public int[] objects() {
    return objects;
  }

  @Override
  public double[] rates() {
    return counts;
  }

  @Override
  public boolean hasSizes() {
    return sized;
  }

  @Override
  public long requests() {
    return requests;
  }

  @Override
  public Cursor cursor(@Nullable Span span) {
    Cursor stored = events.cursor();
    return new Cursor() {
      @Override
      boolean advance() {
        if (!stored.advance()) {
          return false;
        }
        time = span == null ? time + 1 : stored.time;
        object = objects[stored.object];
        operation = stored.operation;
        return true;
      }
    };
  }
}
