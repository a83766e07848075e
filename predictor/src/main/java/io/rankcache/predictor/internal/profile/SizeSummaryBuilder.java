package io.rankcache.predictor.internal.profile;

import io.rankcache.predictor.ProfileTables;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a trace with sizes adds to a {@link SummaryBuilder}. */
final class SizeSummaryBuilder implements Serializable {
  private static final long serialVersionUID = 1;

  private static final int GROUP_CHARACTERS = 180_000;
  private static final int REQUEST_CHARACTERS = 180_000;

  /** Small sizes are kept apart, because a rounded mean would misstate them. */
  private static final int EXACT_SIZES = 16;

  private final int stretches;
  private final int octaves;

  /** For each class of size that occurs, a cell for each stretch and octave of the gap. */
  private final @Nullable SizeSums[] requests = new SizeSums[sizeClass(Long.MAX_VALUE) + 1];

  private final ObjectGroups groups = new ObjectGroups();
  private final SizeSums objects = new SizeSums(1);
  private long largest;

  SizeSummaryBuilder(int stretches, int octaves) {
    this.stretches = stretches;
    this.octaves = octaves;
  }

  void request(int stretch, int gapOctave, long size) {
    cellsOf(sizeClass(size)).add(stretch * octaves + gapOctave, size);
  }

  void object(long count, long size) {
    groups.add(count, size);
    objects.add(0, size);
    largest = Math.max(largest, size);
  }

  void merge(SizeSummaryBuilder other) {
    for (int sizeClass = 0; sizeClass < requests.length; sizeClass++) {
      SizeSums theirs = other.requests[sizeClass];
      for (int cell = 0; theirs != null && cell < stretches * octaves; cell++) {
        cellsOf(sizeClass).add(cell, theirs, cell);
      }
    }
    groups.merge(other.groups);
    objects.add(0, other.objects, 0);
    largest = Math.max(largest, other.largest);
  }

  /** Summarises for a trace whose stretches were joined in runs of {@code joined}. */
  ProfileTables.Sizes summary(int joined) {
    int span = 1;
    long[][] rows = rows(joined);
    while (span * joined < stretches && SummaryBuilder.textLength(rows) > REQUEST_CHARACTERS) {
      span *= 2;
      rows = rows(span * joined);
    }
    ObjectGroups kept = groups.within(GROUP_CHARACTERS, true);
    return new ProfileTables.Sizes(
        objects.saturatedSum(0), largest, kept.isBinned(), kept.rows(true), span, rows);
  }

  private long[][] rows(int run) {
    List<long[]> rows = new ArrayList<>();
    for (int first = 0; first < stretches; first += run) {
      for (SizeSums cells : requests) {
        if (cells == null) {
          continue;
        }
        SizeSums sums = new SizeSums(octaves);
        for (int cell = first * octaves;
            cell < Math.min(stretches, first + run) * octaves;
            cell++) {
          sums.add(cell % octaves, cells, cell);
        }
        for (int octave = 0; octave < octaves; octave++) {
          if (sums.count(octave) > 0) {
            rows.add(new long[] {first / run, octave, sums.count(octave), sums.mean(octave)});
          }
        }
      }
    }
    return rows.toArray(long[][]::new);
  }

  private SizeSums cellsOf(int sizeClass) {
    SizeSums cells = requests[sizeClass];
    if (cells == null) {
      cells = new SizeSums(stretches * octaves);
      requests[sizeClass] = cells;
    }
    return cells;
  }

  private static int sizeClass(long size) {
    return size < EXACT_SIZES ? (int) size : EXACT_SIZES + Bins.octave(size);
  }
}
