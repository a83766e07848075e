package io.rankcache.predictor.internal.simulation;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;

/**
 * Extends the method of {@link LruSimulator} to fixed lifetimes, for a capacity in entries and no
 * writes. A test checks it against LRU's ranking under {@link EventSimulator}, and {@code
 * LifetimeSpeed} measures it.
 *
 * <p>Requests are stamped in order. An object is cached if its last stamp is not before {@code
 * oldest} and is not marked. A hit marks the stamp that it supersedes, expiry marks the entry's
 * last stamp, and an eviction moves {@code oldest} past the first unmarked one. So an absent object
 * expired if its last stamp is marked, and was otherwise evicted.
 *
 * <p>Stamps are in order of use, so idle entries are found by scanning from {@code oldest}. For the
 * time to live, a queue holds each load's time and its entry's last stamp.
 */
final class ExpiringLruSimulator implements Simulator {
  // Renumbering gives an absent object one of the stamps below FIRST, which says why it is absent.
  private static final int NEVER_STORED = 0;
  private static final int EVICTED = 1;
  private static final int EXPIRED = 2;

  private static final int FIRST = 3;

  private final long ttl;
  private final long idle;

  private final Stamps stamps = new Stamps(FIRST);

  // For each request of the current batch: its time, and 1 if it missed.
  private long[] clock = new long[0];
  private int[] missed = new int[0];

  // By stamp: its mark bit, its time (with an idle limit) and its index in the queue (with a TTL).
  private long[] marks = {1L << EXPIRED};
  private long[] usedAt = new long[0];
  private int[] loadOf = new int[0];

  // The queue of loads.
  private long[] loadedAt = new long[0];
  private int[] stampOf = new int[0];
  private int head;
  private int tail;

  private int oldest = FIRST;
  private int limit = FIRST;
  private long room;
  private long now = Long.MIN_VALUE;
  private long allMisses;
  private long expiredMisses;
  private long lateEvents;

  ExpiringLruSimulator(long capacity, ExpirySettings rule) {
    room = capacity;
    ttl = rule.afterWrite();
    idle = rule.afterAccess();
  }

  @Override
  public void expect(int objects) {
    stamps.last = new int[objects];
  }

  @Override
  public MissCounts misses() {
    long first = stamps.firstRequests;
    return new MissCounts(first, allMisses - first - expiredMisses, expiredMisses, 0);
  }

  @Override
  public long lateEvents() {
    return lateEvents;
  }

  @Override
  public int serve(RequestBatch batch, int from, int to, int[] sorted) {
    int count = to - from;
    if (count > clock.length) {
      clock = new long[count];
      missed = new int[count];
    }
    if (count >= limit - stamps.next) {
      renumber(count);
    }
    stamps.stamp(batch.ids(), from, count);
    readClock(requireNonNull(batch.times(), "a lifetime needs times"), from, count);
    for (int start = 0, end = 0; start < count; start = end) {
      long quiet = expire(clock[start], stamps.next - count + start);
      do {
        end++;
      } while (end < count && clock[end] - clock[start] < quiet);
      request(start, end, stamps.next - count);
    }
    int misses = 0;
    int[] ids = batch.ids();
    for (int i = 0; i < count; i++) {
      sorted[misses] = ids[from + i];
      sorted[count - 1 - i + misses] = ids[from + i];
      misses += missed[i];
    }
    allMisses += misses;
    return misses;
  }

  /**
   * Serves some of the batch's requests, during which nothing expires. The processor cannot predict
   * hits, so nothing here branches on one.
   */
  private void request(int start, int end, int firstStamp) {
    long[] bits = marks;
    int edge = oldest;
    long free = room;
    int expiries = 0;
    for (int i = start; i < end; i++) {
      int last = stamps.replaced[i];
      int expired = (int) (bits[last >>> 6] >>> last) & 1;
      int miss = (last - edge) >>> 31 | expired;
      missed[i] = miss;
      expiries += expired;
      bits[last >>> 6] |= (long) (miss ^ 1) << last;
      if (free > 0) {
        free -= miss;
      } else {
        edge = Stamps.firstUnmarked(bits, edge) + miss;
      }
    }
    oldest = edge;
    room = free;
    expiredMisses += expiries;
    if (ttl != RequestBatch.FOREVER) {
      queueLoads(start, end, firstStamp);
    }
  }

  /** Queues the misses, and ties each request's stamp to its entry's load. */
  private void queueLoads(int start, int end, int firstStamp) {
    int loads = tail;
    for (int i = start; i < end; i++) {
      loadOf[firstStamp + i] = choose(missed[i], loads, loadOf[stamps.replaced[i]]);
      loadedAt[loads] = clock[i];
      loads += missed[i];
    }
    tail = loads;
    // A separate loop, since a store with a late address would stall the memory reads above.
    for (int stamp = firstStamp + start; stamp < firstStamp + end; stamp++) {
      stampOf[loadOf[stamp]] = stamp;
    }
  }

  /**
   * Removes what has expired by the time of the request with this stamp, and returns how long it
   * will be, at least, until anything else does.
   */
  private long expire(long time, int stamp) {
    for (; head < tail && time - loadedAt[head] >= ttl; head++) {
      int last = stampOf[head];
      int held = ((last - oldest) >>> 31 | marked(last)) ^ 1;
      marks[last >>> 6] |= (long) held << last;
      room += held;
    }
    long quiet = head < tail ? ttl - (time - loadedAt[head]) : ttl;
    if (idle == RequestBatch.FOREVER) {
      return quiet;
    }
    oldest = Stamps.firstUnmarked(marks, oldest);
    while (oldest < stamp && time - usedAt[oldest] >= idle) {
      marks[oldest >>> 6] |= 1L << oldest;
      room++;
      oldest = Stamps.firstUnmarked(marks, oldest);
    }
    return Math.min(quiet, idle - (time - usedAt[oldest]));
  }

  private void readClock(long[] times, int from, int count) {
    long latest = now;
    long shortest = Math.min(ttl, idle);
    for (int i = 0; i < count; i++) {
      long time = times[from + i];
      if (time >= latest) {
        latest = time;
      } else if (latest - time > shortest) {
        lateEvents++;
      }
      clock[i] = latest;
    }
    now = latest;
    if (idle != RequestBatch.FOREVER) {
      System.arraycopy(clock, 0, usedAt, stamps.next - count, count);
    }
  }

  private int marked(int stamp) {
    return (int) (marks[stamp >>> 6] >>> stamp) & 1;
  }

  private static int choose(int bit, int ifOne, int ifZero) {
    return ifZero ^ ((ifOne ^ ifZero) & -bit);
  }

  /** Gives the cached objects the stamps from {@link #FIRST} up, and leaves room for more. */
  private void renumber(int wanted) {
    int[] renumbered = new int[stamps.next];
    int kept = FIRST;
    for (int stamp = NEVER_STORED + 1; stamp < stamps.next; stamp++) {
      int expired = marked(stamp);
      int gone = (stamp - oldest) >>> 31 | expired;
      renumbered[stamp] = choose(gone, EVICTED + expired, kept);
      if (idle != RequestBatch.FOREVER && stamp >= FIRST) {
        usedAt[kept] = usedAt[stamp];
      }
      kept += 1 - gone;
    }
    for (int id = 0; id < stamps.last.length; id++) {
      stamps.last[id] = renumbered[stamps.last[id]];
    }
    int loads = 0;
    for (int load = head; load < tail; load++) {
      int stamp = renumbered[stampOf[load]];
      loadedAt[loads] = loadedAt[load];
      stampOf[loads] = stamp;
      loadOf[stamp] = loads;
      loads += (FIRST - 1 - stamp) >>> 31;
    }
    head = 0;
    tail = loads;
    oldest = FIRST;
    stamps.next = kept;
    reserve(Math.toIntExact(2L * kept + stamps.last.length / 2 + wanted));
  }

  private void reserve(int wanted) {
    if (wanted > limit) {
      limit = (int) Math.min(Integer.MAX_VALUE - 128, wanted + wanted / 4L);
      usedAt = Arrays.copyOf(usedAt, idle == RequestBatch.FOREVER ? 0 : limit);
      int loads = ttl == RequestBatch.FOREVER ? 0 : limit;
      loadOf = Arrays.copyOf(loadOf, loads);
      loadedAt = Arrays.copyOf(loadedAt, loads);
      stampOf = Arrays.copyOf(stampOf, loads);
    }
    marks = new long[limit / Long.SIZE + 1];
    marks[0] = 1L << EXPIRED;
  }
}
