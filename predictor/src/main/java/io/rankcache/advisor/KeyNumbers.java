package io.rankcache.advisor;

/** Numbers hashed keys from 0 in the order first seen. */
final class KeyNumbers {
  /** Open addressing. A cell is {@code key << 32 | (number + 1)}, or 0 if it is free. */
  private long[] cells = new long[1024];

  private int size;

  int size() {
    return size;
  }

  int of(int key) {
    int index = find(cells, key);
    if (cells[index] != 0) {
      return (int) cells[index] - 1;
    }
    cells[index] = (long) key << 32 | ++size;
    if (size > cells.length / 4 * 3) {
      grow();
    }
    return size - 1;
  }

  /** A key's number, or -1 if it has none. */
  int find(int key) {
    return (int) cells[find(cells, key)] - 1;
  }

  private void grow() {
    long[] larger = new long[2 * cells.length];
    for (long cell : cells) {
      if (cell != 0) {
        larger[find(larger, (int) (cell >>> 32))] = cell;
      }
    }
    cells = larger;
  }

  private static int find(long[] cells, int key) {
    int mask = cells.length - 1;
    int index = key & mask;
    while (cells[index] != 0 && (int) (cells[index] >>> 32) != key) {
      index = (index + 1) & mask;
    }
    return index;
  }
}
