package io.rankcache.trace.internal.keys;

import io.rankcache.trace.internal.io.Bytes;
import java.util.Arrays;

/** Finds the keys that differ only in their query, without a second copy of them. */
public final class QueryGroups {
  private QueryGroups() {}

  /** For each key, the id of its path (the part before any "?"), in order of first appearance. */
  public static int[] of(KeyStore keys) {
    int[] groups = new int[keys.size()];
    if (!keys.hasText()) {
      Arrays.setAll(groups, id -> id);
      return groups;
    }
    // A slot holds the high half of a path's hash, and the first id with that path, plus one.
    long[] slots = new long[(int) Math.min(Integer.MAX_VALUE - 8, groups.length * 3L / 2 + 1)];
    int count = 0;
    for (int id = 0; id < groups.length; id++) {
      byte[] path = path(keys, id);
      long hash = Bytes.hash(path, 0, path.length - Bytes.PAD) >>> 32;
      int at = (int) ((hash * slots.length) >>> 32);
      while (slots[at] != 0
          && !(slots[at] >>> 32 == hash && Arrays.equals(path, path(keys, (int) slots[at] - 1)))) {
        at = at + 1 == slots.length ? 0 : at + 1;
      }
      if (slots[at] == 0) {
        slots[at] = hash << 32 | (id + 1);
        groups[id] = count++;
      } else {
        groups[id] = groups[(int) slots[at] - 1];
      }
    }
    return groups;
  }

  /** A key up to its query, followed by {@link Bytes#PAD} zeros. */
  private static byte[] path(KeyStore keys, int id) {
    byte[] key = keys.bytes(id);
    int end = 0;
    while (end < key.length && key[end] != '?') {
      end++;
    }
    byte[] path = new byte[end + Bytes.PAD];
    System.arraycopy(key, 0, path, 0, end);
    return path;
  }
}
