package io.rankcache.predictor.internal.profile;

import io.rankcache.predictor.ProfileTables;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Accumulates a {@link ProfileTables} in bounded memory. Report each request and each object once,
 * in any order, to any number of builders of the same length, and merge them: the result is the
 * same. It needs no object numbers, so a cluster can count each key's requests on the machine that
 * has them.
 *
 * <p>Not thread-safe.
 */
public final class SummaryBuilder implements Serializable {
  private static final long serialVersionUID = 1;

  static final int MAX_STRETCHES = 256;

  // Limits on each table's length as JSON. With SizeSummaryBuilder's two limits and the tables of
  // fixed size, they keep a profile file under 1 MiB.
  private static final int STRETCH_CHARACTERS = 300_000;
  private static final int COUNT_CHARACTERS = 120_000;

  private final long length;
  private final long stretchLength;
  private final long[][] stretches;

  /** For each fine bin: the shortest gap, the longest, and the requests. */
  private final long[][] gaps;

  private final long[][] gapPairs;
  private final ObjectGroups counts = new ObjectGroups();
  private final @Nullable SizeSummaryBuilder sizes;

  // The stretch last used, which spares a sequential caller a division for each request.
  private int stretch;
  private long stretchStart;

  /**
   * Starts an empty builder.
   *
   * @param length the requests in the whole trace, not in this builder's part of it
   * @throws IllegalArgumentException if the length is not positive
   */
  public SummaryBuilder(long length, boolean sized) {
    if (length < 1) {
      throw new IllegalArgumentException("a profile needs at least one request");
    }
    this.length = length;
    stretchLength = Bins.divideUp(length, MAX_STRETCHES);
    stretches = new long[(int) Bins.divideUp(length, stretchLength)][Bins.coarse(length) + 1];
    gaps = new long[Bins.fine(length) + 1][];
    Arrays.setAll(gaps, bin -> new long[] {Long.MAX_VALUE, 0, 0});
    int octaves = Bins.octave(length) + 1;
    gapPairs = new long[octaves][octaves];
    sizes = sized ? new SizeSummaryBuilder(stretches.length, octaves) : null;
  }

  /**
   * Reports a request.
   *
   * @param position its place in the trace, from 0
   * @param gap its position less that of the object's previous request, or 0 if there was none
   * @param previousGap the gap of that previous request, or any number with as many binary digits;
   *     0 if there was none
   * @param size the object's size, which a builder without sizes ignores
   * @throws IllegalArgumentException if the request cannot be part of a trace of this length
   */
  public void request(long position, long gap, long previousGap, long size) {
    if ((gap | previousGap | size) < 0
        || Math.max(gap, previousGap) > position
        || position >= length) {
      throw new IllegalArgumentException(
          "no trace of %s requests has gap %s and size %s at position %s"
              .formatted(length, gap, size, position));
    }
    if (position < stretchStart || position - stretchStart >= stretchLength) {
      stretch = (int) (position / stretchLength);
      stretchStart = stretch * stretchLength;
    }
    stretches[stretch][Bins.coarse(gap)]++;
    if (gap > 0) {
      include(gaps[Bins.fine(gap)], gap, gap, 1);
      gapPairs[Bins.octave(gap)][Bins.octave(previousGap)]++;
    }
    if (sizes != null) {
      sizes.request(stretch, Bins.octave(gap), size);
    }
  }

  /**
   * Reports an object and the number of its requests.
   *
   * @throws IllegalArgumentException if the count is not positive or the size is negative
   */
  public void object(long count, long size) {
    if (count < 1 || size < 0) {
      throw new IllegalArgumentException(
          "an object cannot have " + count + " requests and size " + size);
    }
    counts.add(count, 0);
    if (sizes != null) {
      sizes.object(count, size);
    }
  }

  /**
   * Adds another builder to this one, and returns this one.
   *
   * @throws IllegalArgumentException if the two were started differently
   */
  public SummaryBuilder merge(SummaryBuilder other) {
    if (length != other.length || (sizes == null) != (other.sizes == null)) {
      throw new IllegalArgumentException("summaries of different traces cannot be merged");
    }
    for (int row = 0; row < stretches.length; row++) {
      add(stretches[row], other.stretches[row]);
    }
    for (int bin = 0; bin < gaps.length; bin++) {
      include(gaps[bin], other.gaps[bin][0], other.gaps[bin][1], other.gaps[bin][2]);
    }
    for (int row = 0; row < gapPairs.length; row++) {
      add(gapPairs[row], other.gapPairs[row]);
    }
    counts.merge(other.counts);
    if (sizes != null && other.sizes != null) {
      sizes.merge(other.sizes);
    }
    return this;
  }

  /**
   * The finished tables, coarsened if need be to fit the limits on their length.
   *
   * @throws IllegalArgumentException if a request or an object is missing or was reported twice
   */
  public ProfileTables summary() {
    int joined = 1;
    while (textLength(joinStretches(joined)) > STRETCH_CHARACTERS) {
      joined *= 2;
    }
    ObjectGroups kept = counts.within(COUNT_CHARACTERS, false);
    return new ProfileTables(
        length,
        kept.isBinned(),
        kept.rows(false),
        Arrays.stream(gaps).filter(bin -> bin[2] > 0).map(long[]::clone).toArray(long[][]::new),
        stretchLength * joined,
        joinStretches(joined),
        Arrays.stream(gapPairs).map(SummaryBuilder::trimmed).toArray(long[][]::new),
        sizes == null ? null : sizes.summary(joined));
  }

  /** The length of a table as compact JSON. */
  static long textLength(long[][] table) {
    return 2L * table.length
        + Arrays.stream(table)
            .flatMapToLong(Arrays::stream)
            .map(value -> Long.toString(value).length() + 1)
            .sum();
  }

  private long[][] joinStretches(int run) {
    long[][] joined = new long[(int) Bins.divideUp(stretches.length, run)][stretches[0].length];
    IntStream.range(0, stretches.length).forEach(row -> add(joined[row / run], stretches[row]));
    return Arrays.stream(joined).map(SummaryBuilder::trimmed).toArray(long[][]::new);
  }

  private static void include(long[] bin, long shortest, long longest, long requests) {
    bin[0] = Math.min(bin[0], shortest);
    bin[1] = Math.max(bin[1], longest);
    bin[2] += requests;
  }

  private static void add(long[] sums, long[] terms) {
    Arrays.setAll(sums, column -> sums[column] + terms[column]);
  }

  private static long[] trimmed(long[] row) {
    int end = row.length;
    while (end > 0 && row[end - 1] == 0) {
      end--;
    }
    return Arrays.copyOf(row, end);
  }
}
