package io.rankcache.trace.internal.keys;

/** Maps 64-bit keys to ids, by linear probing. A slot is a key and, beside it, its id plus one. */
public final class WordTable {
  private long[] slots = new long[2 * 256];
  private int shift = 64 - 8;
  private int size;

  /** Reads the key's slot, so that it is in the processor's cache when it is needed. */
  long touch(long key) {
    return slots[home(key) + 1];
  }

  /** The key's id. A key that is new gets {@code fresh}. */
  public int idOf(long key, int fresh) {
    long[] table = slots;
    int at = home(key);
    while (table[at + 1] != 0) {
      if (table[at] == key) {
        return (int) table[at + 1] - 1;
      }
      at = (at + 2) & (table.length - 1);
    }
    table[at] = key;
    table[at + 1] = fresh + 1L;
    if (++size > table.length / 3) {
      grow();
    }
    return fresh;
  }

  /** The key's home slot. The full {@code Hashing.mix} would read numeric keys about 2% slower. */
  private int home(long key) {
    long mixed = key * 0x9E3779B97F4A7C15L;
    return (int) (((mixed ^ (mixed >>> 32)) * 0xBF58476D1CE4E5B9L) >>> shift) << 1;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[KeyStore.doubled(old.length)];
    shift--;
    for (int from = 0; from < old.length; from += 2) {
      if (old[from + 1] != 0) {
        int at = home(old[from]);
        while (slots[at + 1] != 0) {
          at = (at + 2) & (slots.length - 1);
        }
        slots[at] = old[from];
        slots[at + 1] = old[from + 1];
      }
    }
  }
}
