package io.rankcache.replay.internal.spool;

import java.util.Arrays;

/**
 * For each request of a sequence, the position of the next request for the same object. One
 * backward pass finds them, so they are spooled last request first, as two ints each.
 */
public final class NextRequests implements AutoCloseable {
  /** Stands for an object that is not requested again. */
  public static final long NEVER = Long.MAX_VALUE;

  private final Spool reversed = new Spool();

  /** Works through a spool of object numbers, all below {@code objects}. */
  public NextRequests(Spool ids, int objects) {
    long[] upcoming = new long[objects];
    Arrays.fill(upcoming, NEVER);
    int[] batch = new int[Spool.BATCH];
    int[] halves = new int[2 * Spool.BATCH];
    try {
      for (long end = ids.length(); end > 0; end -= Spool.BATCH) {
        int count = (int) Math.min(Spool.BATCH, end);
        ids.read(end - count, batch, 0, count);
        for (int back = 0; back < count; back++) {
          int id = batch[count - 1 - back];
          halves[2 * back] = (int) (upcoming[id] >>> Integer.SIZE);
          halves[2 * back + 1] = (int) upcoming[id];
          upcoming[id] = end - 1 - back;
        }
        reversed.append(halves, 2 * count);
      }
    } catch (RuntimeException e) {
      reversed.close();
      throw e;
    }
  }

  public Cursor cursor() {
    return new Cursor();
  }

  @Override
  public void close() {
    reversed.close();
  }

  /** Reads the positions in the order of the requests. */
  public final class Cursor {
    private final int[] halves = new int[Spool.BATCH];

    private long unread = reversed.length();
    private int buffered;

    private Cursor() {}

    /** The position, from 0, at which the current request's object recurs, or {@link #NEVER}. */
    public long advance() {
      if (buffered == 0) {
        buffered = (int) Math.min(halves.length, unread);
        unread -= buffered;
        reversed.read(unread, halves, 0, buffered);
      }
      buffered -= 2;
      return ((long) halves[buffered] << Integer.SIZE)
          | Integer.toUnsignedLong(halves[buffered + 1]);
    }
  }
}
