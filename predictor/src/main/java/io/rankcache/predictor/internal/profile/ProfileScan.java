package io.rankcache.predictor.internal.profile;

import io.rankcache.predictor.ProfileTables;
import io.rankcache.predictor.Requests;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/** Builds a summary in one pass over the requests, with 16 bytes for each object. */
public final class ProfileScan implements Requests.Sink {
  private static final int OCTAVE_BITS = 6;
  private static final long OCTAVE_MASK = (1 << OCTAVE_BITS) - 1;
  private static final int BLOCK = 512;

  private final SummaryBuilder builder;
  private final @Nullable IntToLongFunction sizes;

  /**
   * Two words for each object, side by side so that a request touches one cache line: its last
   * position, and {@code count << OCTAVE_BITS | octave of its last gap}.
   */
  private final long[] state;

  private final long[] gaps = new long[BLOCK];
  private final long[] previousGaps = new long[BLOCK];
  private final long[] blockSizes = new long[BLOCK];
  private long position;

  private ProfileScan(Requests requests, @Nullable IntToLongFunction sizes) {
    if (requests.objects() > Integer.MAX_VALUE / 2 - 8) {
      throw new IllegalArgumentException(
          "cannot fit " + requests.objects() + " objects in one process; sample the keys");
    }
    this.sizes = sizes;
    builder = new SummaryBuilder(requests.length(), sizes != null);
    state = new long[2 * requests.objects()];
  }

  public static ProfileTables summarize(Requests requests, @Nullable IntToLongFunction sizes) {
    ProfileScan scan = new ProfileScan(requests, sizes);
    requests.scan(scan);
    if (scan.position != requests.length()) {
      throw new IllegalArgumentException(
          "the requests ended after " + scan.position + " of " + requests.length());
    }
    for (int id = 0; id < requests.objects(); id++) {
      long count = scan.state[2 * id + 1] >>> OCTAVE_BITS;
      if (count > 0) {
        scan.builder.object(count, sizes == null ? 0 : sizes.applyAsLong(id));
      }
    }
    return scan.builder.summary();
  }

  @Override
  public void accept(int[] ids, int count) {
    for (int from = 0; from < count; from += BLOCK) {
      int length = Math.min(BLOCK, count - from);
      lookUp(ids, from, length);
      for (int i = 0; i < length; i++) {
        builder.request(position++, gaps[i], previousGaps[i], blockSizes[i]);
      }
    }
  }

  /** Kept apart from the counting, and free of branches, so that its cache misses overlap. */
  private void lookUp(int[] ids, int from, int length) {
    for (int i = 0; i < length; i++) {
      int at = 2 * ids[from + i];
      long history = state[at + 1];
      long gap = (position + i - state[at]) & (-history >> (Long.SIZE - 1));
      gaps[i] = gap;
      previousGaps[i] = (1L << (history & OCTAVE_MASK)) >>> 1;
      state[at] = position + i;
      state[at + 1] = (history | OCTAVE_MASK) + 1 + Bins.octave(gap);
    }
    for (int i = 0; sizes != null && i < length; i++) {
      blockSizes[i] = sizes.applyAsLong(ids[from + i]);
    }
  }
}
