package io.rankcache.predictor.internal.simulation;

import java.util.Arrays;

/**
 * A fast simulator for LRU with a capacity in entries, the cache that is replayed most often. A
 * test checks it against LRU's {@link io.rankcache.Ranking}, request by request.
 *
 * <p>LRU holds the most recently requested objects, and a replay never needs to know the victim, so
 * it needs no list. Each request gets a sequence number, its stamp, and an object is cached if its
 * last stamp is at least {@code oldest}. A hit marks the object's previous stamp as superseded, and
 * an eviction moves {@code oldest} past the first unmarked stamp. When the stamps run out, those in
 * use are renumbered, so memory grows with the objects and not the requests.
 */
final class LruSimulator extends ReadOnlySimulator {
  /** More stamps make renumbering rarer, and cost one bit each. */
  private static final long STAMPS_PER_OBJECT = 8;

  // An object has stamp 0 until it is requested, and EVICTED if it was absent at a renumbering.
  private static final int EVICTED = 1;
  private static final int FIRST = 2;

  private final Stamps stamps = new Stamps(FIRST);
  private long[] superseded = new long[1];
  private int oldest = FIRST;
  private long free;

  LruSimulator(long capacity) {
    free = capacity;
  }

  @Override
  public void expect(int objects) {
    stamps.last = new int[objects];
  }

  @Override
  long objectsSeen() {
    return stamps.firstRequests;
  }

  @Override
  int read(RequestBatch batch, int from, int to, int[] sorted) {
    int[] ids = batch.ids();
    int count = to - from;
    if ((long) stamps.next + count >= (long) superseded.length * Long.SIZE) {
      renumber(count);
    }
    stamps.stamp(ids, from, count);
    int[] replaced = stamps.replaced;
    long[] marks = superseded;
    int edge = oldest;
    long room = free;
    int misses = 0;
    // The processor cannot predict hits, so this loop never branches on one.
    for (int i = 0; i < count; i++) {
      int stamp = replaced[i];
      int miss = (stamp - edge) >>> 31;
      sorted[misses] = ids[from + i];
      sorted[count - 1 - i + misses] = ids[from + i];
      misses += miss;
      // A miss marks stamp 0, which is never in use.
      int marked = stamp & (miss - 1);
      marks[marked >>> 6] |= 1L << marked;
      if (room > 0) {
        room -= miss;
        continue;
      }
      edge = Stamps.firstUnmarked(marks, edge) + miss;
    }
    oldest = edge;
    free = room;
    return misses;
  }

  /** Gives the cached objects the stamps from {@link #FIRST} up, and leaves room for more. */
  private void renumber(int wanted) {
    Arrays.fill(superseded, 0, oldest >>> 6, -1L);
    superseded[oldest >>> 6] |= (1L << oldest) - 1;
    int[] inUseBefore = new int[superseded.length];
    for (int word = 1; word < inUseBefore.length; word++) {
      inUseBefore[word] = inUseBefore[word - 1] + Long.bitCount(~superseded[word - 1]);
    }
    for (int id = 0; id < stamps.last.length; id++) {
      int stamp = stamps.last[id];
      stamps.last[id] = stamp < oldest ? Math.min(stamp, EVICTED) : renumbered(stamp, inUseBefore);
    }
    stamps.next = renumbered(stamps.next, inUseBefore);
    oldest = FIRST;
    long room = Math.min(Integer.MAX_VALUE, STAMPS_PER_OBJECT * stamps.last.length + wanted + 128);
    superseded = new long[(int) (room / Long.SIZE)];
  }

  private int renumbered(int stamp, int[] inUseBefore) {
    long earlier = ~superseded[stamp >>> 6] & ((1L << stamp) - 1);
    return FIRST + inUseBefore[stamp >>> 6] + Long.bitCount(earlier);
  }
}
