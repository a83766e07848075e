package io.rankcache.predictor;

import io.rankcache.predictor.internal.profile.SummaryCheck;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * All that a {@link Profile} keeps of a trace's requests, as the tables of integers that a profile
 * file holds. Use them to plot popularity, or to store a profile in a form of your own.
 *
 * <p>A gap is the distance between two requests for one object, and an octave is a range of gaps
 * from one power of two to the next. Each octave is split into up to 64 fine bins, or 8 coarse
 * ones. A stretch is a run of consecutive requests. Where a table is indexed by bin or octave,
 * index 0 stands for an object's first request, and zeros at the end of a row are left off.
 *
 * @param requests the length of the trace
 * @param binned whether a row of {@code counts} mixes different counts
 * @param counts rows of objects and their total requests, the most requested objects first
 * @param gaps rows of shortest gap, longest gap and requests: one for each fine bin in use
 * @param stretchLength the requests in each stretch; the last may have fewer
 * @param stretches for each stretch, the requests in each coarse bin of gaps
 * @param gapPairs for each octave of the gap, the requests by the octave of the same object's gap
 *     before it
 * @param sizes null if the objects have none
 */
@SuppressWarnings("ArrayRecordComponent") // Tables of primitives; equals compares their contents.
public record ProfileTables(
    long requests,
    boolean binned,
    long[][] counts,
    long[][] gaps,
    long stretchLength,
    long[][] stretches,
    long[][] gapPairs,
    @Nullable Sizes sizes) {

  /**
   * The tables that involve sizes.
   *
   * @param bytes the sum of the objects' sizes, or the largest long if that is less
   * @param largest the largest size
   * @param binned whether a row of {@code groups} mixes different counts or sizes
   * @param groups rows of objects, their total requests and their mean size
   * @param span the stretches that make one period of {@code requests}
   * @param requests rows of period, octave of the gap, requests and their mean size; the sizes in a
   *     row are within a factor of two
   */
  public record Sizes(
      long bytes, long largest, boolean binned, long[][] groups, int span, long[][] requests) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Sizes that && Arrays.deepEquals(contents(), that.contents());
    }

    @Override
    public int hashCode() {
      return Arrays.deepHashCode(contents());
    }

    private Object[] contents() {
      return new Object[] {bytes, largest, binned, groups, span, requests};
    }
  }

  /**
   * Checks the tables against each other.
   *
   * @throws IllegalArgumentException naming the first table that no trace could have given
   */
  public ProfileTables {
    SummaryCheck check = new SummaryCheck(requests, stretchLength, stretches);
    check.counts(counts, binned);
    check.gaps(gaps);
    check.gapPairs(gapPairs);
    if (sizes != null) {
      check.sizes(sizes);
    }
  }

  /** The number of distinct objects. */
  public long objects() {
    return Arrays.stream(counts).mapToLong(row -> row[0]).sum();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ProfileTables that && Arrays.deepEquals(contents(), that.contents());
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(contents());
  }

  /** The same tables in arrays of their own, which keeps a profile immutable. */
  ProfileTables copy() {
    Sizes own =
        sizes == null
            ? null
            : new Sizes(
                sizes.bytes,
                sizes.largest,
                sizes.binned,
                copy(sizes.groups),
                sizes.span,
                copy(sizes.requests));
    return new ProfileTables(
        requests,
        binned,
        copy(counts),
        copy(gaps),
        stretchLength,
        copy(stretches),
        copy(gapPairs),
        own);
  }

  private static long[][] copy(long[][] table) {
    return Arrays.stream(table).map(long[]::clone).toArray(long[][]::new);
  }

  private Object[] contents() {
    return new Object[] {requests, binned, counts, gaps, stretchLength, stretches, gapPairs, sizes};
  }
}
