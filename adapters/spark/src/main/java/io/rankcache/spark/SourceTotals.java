package io.rankcache.spark;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.ReadCounts;
import io.rankcache.trace.internal.ReadSummary;
import io.rankcache.trace.internal.parse.SourceCounts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** What the sources held, added up on the driver as a read on one machine would. */
final class SourceTotals {
  private final List<SourceCounts> sources;
  private final ReadSummary summary;

  private final boolean byTime;

  SourceTotals(List<SourceCounts> tallies, ReadOptions settings, boolean byTime) {
    sources = new ArrayList<>(tallies);
    if (byTime) {
      // Their requests will be sorted, so files given out of order need no warning.
      sources.sort(
          Comparator.comparingLong(SourceCounts::earliest).thenComparingLong(SourceCounts::latest));
    }
    summary = new ReadSummary(sources, settings);

    this.byTime = byTime;
  }

  boolean byTime() {
    return byTime;
  }

  /** Whether files that were not merged overlap in time, as several servers' logs do. */
  boolean wantsMerging() {
    List<SourceCounts> timed = sources.stream().filter(SourceCounts::hasTimes).toList();
    for (int i = 1; !byTime && i < timed.size(); i++) {
      SourceCounts before = timed.get(i - 1);
      long middle = timed.get(i).earliest() / 2 + timed.get(i).latest() / 2;
      if (before.earliest() < middle && middle < before.latest()) {
        return true;
      }
    }
    return false;
  }

  /** Fails unless some requests were kept, and they have times if they are to be merged. */
  void requireUsable(long kept) {
    summary.requireRequests(kept);
    for (SourceCounts source : sources) {
      if (byTime && source.requests() > 0 && !source.hasTimes()) {
        throw new TraceException(
            source.name()
                + " has no times, so it cannot be put in time order; name the time column, or keep the order given");
      }
    }
  }

  ReadCounts counts(long requests, ObjectSizes sizes) {
    return summary.counts(requests, sizes.objects(), sizes.known(), sizes.guessed(), List.of());
  }
}
