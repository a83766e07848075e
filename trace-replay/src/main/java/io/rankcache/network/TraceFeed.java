package io.rankcache.network;

import static java.util.Objects.requireNonNull;

import io.rankcache.network.NodeSpec.TraceFile;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.replay.internal.ExpiryPlan;
import io.rankcache.replay.internal.spool.EventSpool;
import io.rankcache.trace.TraceReader;
import io.rankcache.trace.TraceSource;
import io.rankcache.trace.Workload;
import io.rankcache.trace.internal.EventSink;
import io.rankcache.trace.internal.ReadCounts;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A leaf's trace, read once into a spool. Its rates are its counts of requests. */
final class TraceFeed implements Feed, EventSink {
  private final EventSpool spool;
  private final EventSpool.Segment events;
  private final long requests;
  private final int[] objects;
  private final boolean sized;
  private final @Nullable Span ownSpan;
  private @Nullable ReadCounts read;
  private boolean writes;
  private double[] counts = new double[16];

  /** Requests keep their order in the file, so a time that goes back counts as the latest yet. */
  private long latest = Long.MIN_VALUE;

  TraceFeed(TraceFile file, EventSpool spool, Catalogue catalogue) {
    this.spool = spool;
    Workload workload =
        TraceReader.read(List.of(TraceSource.of(file.path())), file.options(), this);
    events = spool.cut();
    requests = workload.requests();
    sized = workload.hasSizes();
    objects = new int[workload.objects()];
    Arrays.setAll(
        objects,
        id -> catalogue.add(workload.key(id), workload.keyText(id), sized ? workload.size(id) : 0));
    counts = Arrays.copyOf(counts, objects.length);
    ownSpan = workload.hasTimes() ? new Span(workload.firstTime(), workload.lastTime()) : null;
  }

  @Override
  public void events(RequestBatch batch) {
    long[] times = batch.times();
    long[] clock = new long[batch.count()];
    writes |= batch.operations() != null;
    for (int i = 0; i < batch.count(); i++) {
      latest = times == null ? latest : Math.max(latest, times[i]);
      clock[i] = latest;
      if (batch.isRequest(i)) {
        count(batch.ids()[i]);
      }
    }
    spool.append(batch.withTimes(clock));
  }

  @Override
  public void end(ReadCounts totals) {
    read = totals;
  }

  boolean hasRecordedExpiry() {
    return !requireNonNull(read).layout().recordedExpiry().isNone();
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
    ReadCounts totals = requireNonNull(read);
    return Stream.concat(totals.warnings().stream(), ExpiryPlan.aboutClock(totals, rules).stream())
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
    Cursor stored = Cursor.over(events);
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
