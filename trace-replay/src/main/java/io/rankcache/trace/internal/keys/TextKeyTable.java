package io.rankcache.trace.internal.keys;

/**
 * Maps keys of any length to ids, by linear probing. A slot holds the top 32 bits of the key's hash
 * and its id plus one; the key itself is compared in the {@link KeyStore}.
 */
final class TextKeyTable {
  private final KeyStore store;
  private long[] slots = new long[256];
  private int shift = 64 - 8;
  private int size;

  TextKeyTable(KeyStore store) {
    this.store = store;
  }

  /** The id in the hash's home slot, or -1. It is usually the key's, and worth fetching early. */
  int likelyId(long hash) {
    return (int) slots[(int) (hash >>> shift)] - 1;
  }

  /** The key's id. A key that is new is added to the store. */
  int idOf(long hash, byte[] key, int from, int to) {
    long[] table = slots;
    int at = (int) (hash >>> shift);
    for (long slot = table[at]; slot != 0; slot = table[at]) {
      if ((slot ^ hash) >>> 32 == 0 && store.isText((int) slot - 1, key, from, to)) {
        return (int) slot - 1;
      }
      at = (at + 1) & (table.length - 1);
    }
    int id = store.addText(key, from, to);
    table[at] = (hash & -1L << 32) | (id + 1);
    if (++size > table.length / 3 * 2) {
      grow();
    }
    return id;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[KeyStore.doubled(old.length)];
    shift--;
    for (long slot : old) {
      if (slot != 0) {
        int at = (int) (slot >>> shift);
        while (slots[at] != 0) {
          at = (at + 1) & (slots.length - 1);
        }
        slots[at] = slot;
      }
    }
  }
}
