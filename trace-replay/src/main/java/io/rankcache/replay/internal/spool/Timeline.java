package io.rankcache.replay.internal.spool;

import java.util.Arrays;

/**
 * The times of a trace's events, as they were logged. Each is spooled as its difference from the
 * time before, and repeats are run-length encoded, so a log in whole seconds takes little room.
 */
final class Timeline implements AutoCloseable {
  /**
   * Marks a full 64-bit time in the next two words. Any other negative word -n repeats the last
   * time n times, and a word of 0 or more is a difference plus {@link #FARTHEST}.
   */
  private static final int WHOLE_TIME = Integer.MIN_VALUE;

  private static final long FARTHEST = 1 << 30;

  static final Place START = new Place(0, 0);

  /** Where a reader can begin: the index of a word, and the time before it. */
  record Place(long word, long time) {}

  private final Spool words = new Spool();
  private final int[] pending = new int[1 << 12];
  private int pendingLength;
  private long length;
  private long last;
  private int repeats;

  long length() {
    return length;
  }

  void add(long time) {
    length++;
    if (time == last && repeats < Integer.MAX_VALUE) {
      repeats++;
      return;
    }
    endRepeats();
    long step = time - last;
    if (step >= -FARTHEST && step < FARTHEST) {
      put((int) (step + FARTHEST));
    } else {
      put(WHOLE_TIME);
      put((int) (time >>> Integer.SIZE));
      put((int) time);
    }
    last = time;
  }

  /** Makes the times so far readable, and returns where the next one will begin. */
  Place flush() {
    endRepeats();
    words.append(pending, pendingLength);
    pendingLength = 0;
    return new Place(words.length(), last);
  }

  @Override
  public void close() {
    words.close();
  }

  private void endRepeats() {
    if (repeats > 0) {
      put(-repeats);
      repeats = 0;
    }
  }

  private void put(int word) {
    if (pendingLength == pending.length) {
      words.append(pending, pendingLength);
      pendingLength = 0;
    }
    pending[pendingLength++] = word;
  }

  final class Reader {
    private final int[] buffer;
    private long position;
    private int next;
    private int filled;
    private long time;
    private int repeatsLeft;

    /** Has room for one batch of times, each of which can take three words. */
    Reader(Place start, int batchLength) {
      buffer = new int[3 * batchLength];
      position = start.word();
      time = start.time();
    }

    void read(long[] times, int count) {
      for (int i = 0; i < count; ) {
        if (repeatsLeft == 0) {
          advance();
          times[i++] = time;
        } else {
          int run = Math.min(repeatsLeft, count - i);
          Arrays.fill(times, i, i + run, time);
          repeatsLeft -= run;
          i += run;
        }
      }
    }

    private void advance() {
      int word = word();
      if (word >= 0) {
        time += word - FARTHEST;
      } else if (word == WHOLE_TIME) {
        time = (long) word() << Integer.SIZE | Integer.toUnsignedLong(word());
      } else {
        repeatsLeft = -word - 1;
      }
    }

    private int word() {
      if (next == filled) {
        filled = (int) Math.min(buffer.length, words.length() - position);
        words.read(position, buffer, 0, filled);
        position += filled;
        next = 0;
      }
      return buffer[next++];
    }
  }
}
