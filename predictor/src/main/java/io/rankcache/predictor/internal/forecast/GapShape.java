package io.rankcache.predictor.internal.forecast;

import io.rankcache.predictor.ProfileTables;
import io.rankcache.predictor.internal.profile.Bins;
import java.util.Arrays;

/**
 * The layout of a profile's histograms. A <em>stretch</em> is a run of consecutive requests, and a
 * request's <em>gap</em> is its distance, in requests, from the previous one for the same object.
 *
 * <p>A stretch counts gaps only in coarse bins. The distribution within a coarse bin is taken from
 * the whole trace's fine bins, so that a loop's single gap length is not smeared over its bin. Bin
 * 0 counts first requests, which have no gap.
 */
public final class GapShape {
  private final ProfileTables summary;

  /** The fine bins of coarse bin b are the rows from {@code firstRow[b]} to {@code [b + 1]}. */
  private final int[] firstRow;

  private final double[] requests;
  private final double[] mean;
  private final int[] octave;

  public GapShape(ProfileTables summary) {
    this.summary = summary;
    long[][] rows = summary.gaps();
    int bins = rows.length == 0 ? 1 : Bins.coarse(rows[rows.length - 1][0]) + 1;
    firstRow = new int[bins + 1];
    requests = new double[bins];
    mean = new double[bins];
    octave = new int[bins];
    for (long[] row : rows) {
      int bin = Bins.coarse(row[0]);
      firstRow[bin + 1]++;
      octave[bin] = Bins.octave(row[0]);
      requests[bin] += (double) row[2];
      mean[bin] += (row[0] / 2.0 + row[1] / 2.0) * (double) row[2];
    }
    Arrays.parallelPrefix(firstRow, Integer::sum);
    Arrays.setAll(mean, bin -> requests[bin] == 0 ? 0 : mean[bin] / requests[bin]);
  }

  int stretches() {
    return summary.stretches().length;
  }

  /** The position at which a stretch starts; for the one after the last, the trace's length. */
  double start(int stretch) {
    return (double)
        (stretch == stretches() ? summary.requests() : stretch * summary.stretchLength());
  }

  double length(int stretch) {
    return start(stretch + 1) - start(stretch);
  }

  /** The position of a stretch's middle request. */
  double middle(int stretch) {
    return start(stretch) + (length(stretch) - 1) / 2;
  }

  /** The mean position of a stretch's requests in a bin. A gap of g ends at position g or later. */
  double middle(int stretch, int bin) {
    double last = start(stretch + 1) - 1;
    return (Math.min(last, Math.max(start(stretch), mean[bin])) + last) / 2;
  }

  /** The stretch nearest to a position. */
  int stretchAt(double position) {
    return Math.max(0, Math.min(stretches() - 1, (int) (position / start(1))));
  }

  int bins() {
    return mean.length;
  }

  /** The bin that contains a gap of {@code window}, or {@link #bins} if it is beyond the last. */
  int binOf(double window) {
    return Math.min(bins(), Bins.coarse((long) Math.max(1, Math.ceil(window))));
  }

  /** The mean gap of a bin, or 0 if it is empty. */
  double mean(int bin) {
    return mean[bin];
  }

  /** The shortest gap of a bin that is not empty. */
  public long shortest(int bin) {
    return summary.gaps()[firstRow[bin]][0];
  }

  /** The longest gap of a bin that is not empty. */
  public long longest(int bin) {
    return summary.gaps()[firstRow[bin + 1] - 1][1];
  }

  /** The request count of the fullest bin among those for gaps of 8 or more. */
  double largestLongBin() {
    return Arrays.stream(requests).skip(Bins.coarse(8)).max().orElse(0);
  }

  /** The octave of a bin's gaps; 0 for first requests and for an empty bin. */
  int octave(int bin) {
    return octave[bin];
  }

  /** The share of a bin's gaps that are at most {@code window}, linear between whole numbers. */
  double shareWithin(int bin, double window) {
    if (requests[bin] == 0 || window <= (double) (shortest(bin) - 1)) {
      return 0;
    }
    if (window >= (double) longest(bin)) {
      return 1;
    }
    double within = 0;
    for (int index = firstRow[bin]; index < firstRow[bin + 1]; index++) {
      long[] row = summary.gaps()[index];
      within += (double) row[2] * shareOfRow(row, window);
    }
    return within / requests[bin];
  }

  /** The mean of min(gap, window) over a bin. */
  double meanCappedAt(int bin, double window) {
    double whole = Math.floor(window);
    double shortfall = 0;
    for (int index = firstRow[bin]; index < firstRow[bin + 1]; index++) {
      long[] row = summary.gaps()[index];
      double shortest = (double) row[0];
      if (shortest > whole) {
        break;
      }
      double meanWithin = (shortest + Math.min(whole, (double) row[1])) / 2;
      shortfall += (double) row[2] * shareOfRow(row, whole) * (window - meanWithin);
    }
    return shortfall == 0 ? window : window - shortfall / requests[bin];
  }

  private static double shareOfRow(long[] row, double window) {
    return Math.max(
        0, Math.min(1, (window - (double) row[0] + 1) / (double) (row[1] - row[0] + 1)));
  }
}
