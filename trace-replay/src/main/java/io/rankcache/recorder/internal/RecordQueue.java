package io.rankcache.recorder.internal;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * A bounded queue of records, from many threads to one, on which nobody waits. A record is two
 * longs, of which the second is never zero. A producer claims a position and then fills it, the
 * second long last.
 */
public final class RecordQueue {
  /** Added to the tail, it makes the queue look full for ever. */
  private static final long SHUT = 1L << 62;

  private final int capacity;
  private final AtomicLongArray cells;
  private final AtomicLong tail = new AtomicLong();

  private volatile long head;

  /** Makes a queue whose capacity in records is a power of two. */
  public RecordQueue(int capacity) {
    this.capacity = capacity;
    this.cells = new AtomicLongArray(2 * capacity);
  }

  /** Claims consecutive positions, all of which must be set. Returns the first, or -1 if full. */
  public long claim(int records) {
    while (true) {
      long position = tail.get();
      if (position - head > capacity - records) {
        return -1;
      }
      if (tail.compareAndSet(position, position + records)) {
        return position;
      }
    }
  }

  public void set(long position, long first, long second) {
    cells.setPlain(index(position), first);
    cells.setRelease(index(position) + 1, second);
  }

  /** Moves records into the array, and returns their number. For the consumer alone. */
  public int drainTo(long[] records) {
    long position = head;
    int count = 0;
    while (2 * count < records.length) {
      int index = index(position);
      long second = cells.getAcquire(index + 1);
      if (second == 0) {
        break;
      }
      records[2 * count] = cells.getPlain(index);
      records[2 * count++ + 1] = second;
      cells.setPlain(index + 1, 0);
      position++;
    }
    head = position;
    return count;
  }

  /** Refuses all further records. */
  public void shut() {
    tail.updateAndGet(position -> position | SHUT);
  }

  /** Whether the queue is shut and every record that it accepted has been drained. */
  public boolean isFinished() {
    return tail.get() == (head | SHUT);
  }

  private int index(long position) {
    return 2 * ((int) position & (capacity - 1));
  }
}
