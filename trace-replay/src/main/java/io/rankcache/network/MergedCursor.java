package io.rankcache.network;

import java.util.List;
import java.util.PriorityQueue;

/**
 * Merges requests by time. Ties go to the earlier source, so merging level by level up a tree gives
 * the same order as merging all its leaves at once.
 */
final class MergedCursor extends Cursor {
  private record Source(int index, Cursor cursor) implements Comparable<Source> {
    @Override
    public int compareTo(Source other) {
      int byTime = Long.compare(cursor.time, other.cursor.time);
      return byTime != 0 ? byTime : Integer.compare(index, other.index);
    }
  }

  private final PriorityQueue<Source> waiting = new PriorityQueue<>();
  private int source;

  MergedCursor(List<Cursor> cursors) {
    for (int index = 0; index < cursors.size(); index++) {
      enqueue(new Source(index, cursors.get(index)));
    }
  }

  @Override
  boolean advance() {
    Source first = waiting.poll();
    if (first == null) {
      return false;
    }
    time = first.cursor().time;
    object = first.cursor().object;
    operation = first.cursor().operation;
    source = first.index();
    enqueue(first);
    return true;
  }

  /** The index of the cursor from which the current request came. */
  int source() {
    return source;
  }

  private void enqueue(Source next) {
    if (next.cursor().advance()) {
      waiting.add(next);
    }
  }
}
