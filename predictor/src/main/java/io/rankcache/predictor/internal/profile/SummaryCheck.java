package io.rankcache.predictor.internal.profile;

import io.rankcache.predictor.ProfileTables;
import java.math.BigInteger;
import java.util.Arrays;

/**
 * The invariants of a {@link ProfileTables}. Every table divides the same requests in its own way,
 * so the stretches are checked first, and the other tables' totals are compared with theirs.
 */
public final class SummaryCheck {
  private final long requests;
  private final long[][] stretches;
  private final long[] byBin;

  /** The octave of each coarse bin. */
  private final int[] octaveOf;

  private final int octaves;

  public SummaryCheck(long requests, long stretchLength, long[][] stretches) {
    require(requests > 0, "'requests' must be positive");
    require(
        stretchLength > 0
            && stretches.length <= SummaryBuilder.MAX_STRETCHES
            && stretches.length == Bins.divideUp(requests, stretchLength),
        "'stretches' and 'stretchLength' do not cover the requests");
    this.requests = requests;
    this.stretches = stretches;
    byBin = new long[Bins.coarse(requests) + 1];
    octaves = Bins.octave(requests) + 1;
    octaveOf = new int[byBin.length];
    for (int octave = 1; octave < octaves; octave++) {
      Arrays.fill(octaveOf, Bins.coarse(1L << (octave - 1)), byBin.length, octave);
    }
    for (int stretch = 0; stretch < stretches.length; stretch++) {
      long start = stretch * stretchLength;
      long length = Math.min(stretchLength, requests - start);
      long[] row = stretches[stretch];
      require(
          row.length <= Bins.coarse(start + length - 1) + 1 && sum(row, "stretches") == length,
          "'stretches' does not account for the requests of stretch " + stretch);
      for (int bin = 0; bin < row.length; bin++) {
        byBin[bin] += row[bin];
      }
    }
    require(stretches[0][0] > 0, "'stretches' does not begin with a first request");
  }

  public void counts(long[][] counts, boolean binned) {
    groups(counts, 2, binned, "counts");
    for (int row = 1; row < counts.length; row++) {
      require(
          counts[row][1] / counts[row][0] < counts[row - 1][1] / counts[row - 1][0],
          "'counts' is out of order");
    }
  }

  public void gaps(long[][] gaps) {
    shape(gaps, 3, "gaps");
    long[] found = new long[byBin.length];
    found[0] = byBin[0];
    int previous = 0;
    for (long[] row : gaps) {
      int bin = Bins.fine(row[0]);
      require(
          bin > previous && bin == Bins.fine(row[1]) && row[0] <= row[1] && row[1] < requests,
          "'gaps' has a bin out of place");
      require(row[2] > 0, "'gaps' has an empty bin");
      previous = bin;
      found[Bins.coarse(row[0])] = add(found[Bins.coarse(row[0])], row[2], "gaps");
    }
    require(Arrays.equals(found, byBin), "'gaps' disagrees with 'stretches'");
  }

  public void gapPairs(long[][] pairs) {
    long[] expected = byOctave(0, stretches.length);
    require(pairs.length == octaves, "'gapPairs' has the wrong number of rows");
    long[] followed = new long[octaves];
    for (int octave = 0; octave < octaves; octave++) {
      long[] row = pairs[octave];
      boolean agrees =
          row.length <= octaves && sum(row, "gapPairs") == (octave == 0 ? 0 : expected[octave]);
      for (int before = 0; agrees && before < row.length; before++) {
        followed[before] += row[before];
        agrees = followed[before] <= expected[before];
      }
      require(agrees, "'gapPairs' disagrees with 'stretches'");
    }
  }

  public void sizes(ProfileTables.Sizes sizes) {
    groups(sizes.groups(), 3, sizes.binned(), "sizes.groups");
    totalBytes(sizes);
    require(
        sizes.span() >= 1 && sizes.span() <= SummaryBuilder.MAX_STRETCHES,
        "'sizes.span' is out of range");
    shape(sizes.requests(), 4, "sizes.requests");
    long[][] found = new long[(int) Bins.divideUp(stretches.length, sizes.span())][octaves];
    for (long[] row : sizes.requests()) {
      require(
          row[0] < found.length && row[1] < octaves && row[3] <= sizes.largest(),
          "'sizes.requests' has a row out of range");
      long[] period = found[(int) row[0]];
      period[(int) row[1]] = add(period[(int) row[1]], row[2], "sizes.requests");
    }
    for (int period = 0; period < found.length; period++) {
      require(
          Arrays.equals(found[period], byOctave(period * sizes.span(), sizes.span())),
          "'sizes.requests' disagrees with 'stretches'");
    }
  }

  private void totalBytes(ProfileTables.Sizes sizes) {
    BigInteger total = BigInteger.ZERO;
    long largestMean = 0;
    for (long[] row : sizes.groups()) {
      total = total.add(BigInteger.valueOf(row[0]).multiply(BigInteger.valueOf(row[2])));
      largestMean = Math.max(largestMean, row[2]);
    }
    long bytes = total.min(BigInteger.valueOf(Long.MAX_VALUE)).longValueExact();
    // A binned row's mean size is rounded, and is more than half of its largest.
    long rounding = sizes.binned() ? byBin[0] : 0;
    long spread = sizes.binned() ? largestMean : 0;
    require(
        sizes.largest() >= largestMean
            && sizes.largest() - largestMean <= spread
            && sizes.bytes() >= sizes.largest()
            && Math.abs(bytes - sizes.bytes()) <= rounding,
        "'sizes.bytes' or 'sizes.largest' disagrees with 'sizes.groups'");
  }

  private void groups(long[][] groups, int columns, boolean binned, String name) {
    shape(groups, columns, name);
    long objects = 0;
    long total = 0;
    for (long[] row : groups) {
      require(
          row[0] > 0 && row[1] >= row[0] && (binned || row[1] % row[0] == 0),
          "'" + name + "' has a group whose objects cannot share its requests");
      objects = add(objects, row[0], name);
      total = add(total, row[1], name);
    }
    require(objects == byBin[0] && total == requests, "'" + name + "' disagrees with 'stretches'");
  }

  private long[] byOctave(int firstStretch, int count) {
    long[] sums = new long[octaves];
    int end = Math.min(stretches.length, firstStretch + count);
    for (long[] row : Arrays.copyOfRange(stretches, firstStretch, end)) {
      for (int bin = 0; bin < row.length; bin++) {
        sums[octaveOf[bin]] += row[bin];
      }
    }
    return sums;
  }

  private void shape(long[][] table, int columns, String name) {
    for (long[] row : table) {
      require(
          row.length == columns && Arrays.stream(row).allMatch(value -> value >= 0),
          "'" + name + "' needs rows of " + columns + " numbers, none negative");
    }
  }

  private long sum(long[] row, String name) {
    return Arrays.stream(row).reduce(0, (sum, term) -> add(sum, term, name));
  }

  /** Adds two counts of requests, whose sum can neither exceed the trace nor overflow. */
  private long add(long sum, long term, String name) {
    if (term < 0 || term > requests - sum) {
      throw new IllegalArgumentException("'" + name + "' has a count out of range");
    }
    return sum + term;
  }

  private static void require(boolean holds, String fault) {
    if (!holds) {
      throw new IllegalArgumentException(fault);
    }
  }
}
