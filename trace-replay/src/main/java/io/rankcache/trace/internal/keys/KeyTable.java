package io.rankcache.trace.internal.keys;

import java.util.Arrays;

/**
 * Numbers keys from 0 in order of first appearance.
 *
 * <p>The hash tables outgrow the processor's caches, and a look-up that may insert cannot overlap
 * its cache miss with the next one's. So keys go in small groups: one loop prefetches a group's
 * slots, with no branch on what it reads, and a second looks up each key. Small numbers, which most
 * research traces use, index an array and need no hashing.
 */
public final class KeyTable {
  private static final int GROUP = 128;
  private static final int SMALL_NUMBERS = 1 << 22;

  private final KeyStore store = new KeyStore();
  private final WordTable numbers = new WordTable();
  private final WordTable words = new WordTable();
  private final TextKeyTable texts = new TextKeyTable(store);

  /** For each small number, its id plus one. */
  private int[] small = new int[1024];

  /** Keeps the compiler from dropping reads that are made only to fill the cache. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  public int size() {
    return store.size();
  }

  /** The keys by id. Keep only this after the read, so that the hash tables can be collected. */
  public KeyStore store() {
    return store;
  }

  /** Writes the id of each of the batch's keys. */
  public void number(ParsedBatch batch, int[] ids) {
    for (int from = 0; from < batch.count; from += GROUP) {
      int to = Math.min(batch.count, from + GROUP);
      if (batch.onlyNumbers) {
        fetchNumbers(batch.codes, from, to, ids);
        resolveNumbers(batch.codes, from, to, ids);
      } else {
        fetch(batch, from, to, ids);
        resolve(batch, from, to, ids);
      }
    }
  }

  /** Writes the id of each small number that is known, and -1 for the other keys. */
  private void fetchNumbers(long[] codes, int from, int to, int[] ids) {
    int[] direct = small;
    long sum = 0;
    for (int i = from; i < to; i++) {
      long number = codes[i];
      if (number >= 0 && number < direct.length) {
        ids[i] = direct[(int) number] - 1;
      } else {
        ids[i] = -1;
        sum += numbers.touch(number);
      }
    }
    fetched += sum;
  }

  private void resolveNumbers(long[] codes, int from, int to, int[] ids) {
    for (int i = from; i < to; i++) {
      if (ids[i] < 0) {
        ids[i] = idOfNumber(codes[i]);
      }
    }
  }

  private void fetch(ParsedBatch batch, int from, int to, int[] ids) {
    long sum = 0;
    for (int i = from; i < to; i++) {
      if (batch.starts[i] >= 0) {
        ids[i] = texts.likelyId(batch.codes[i]);
      } else {
        ids[i] = -1;
        sum += words.touch(batch.codes[i]);
      }
    }
    fetched += sum + store.touch(ids, from, to);
  }

  private void resolve(ParsedBatch batch, int from, int to, int[] ids) {
    byte[] text = batch.text.bytes();
    for (int i = from; i < to; i++) {
      int start = batch.starts[i];
      long code = batch.codes[i];
      if (start >= 0) {
        ids[i] = texts.idOf(code, text, start, batch.ends[i]);
      } else if (start == ParsedBatch.WORD) {
        ids[i] = idIn(words, ParsedBatch.WORD, code);
      } else {
        ids[i] = idOfNumber(code);
      }
    }
  }

  private int idOfNumber(long number) {
    if (number < 0 || number >= SMALL_NUMBERS) {
      return idIn(numbers, ParsedBatch.NUMBER, number);
    }
    int index = (int) number;
    if (index >= small.length) {
      small = Arrays.copyOf(small, 2 * Integer.highestOneBit(index));
    }
    if (small[index] == 0) {
      small[index] = store.add(ParsedBatch.NUMBER, number) + 1;
    }
    return small[index] - 1;
  }

  private int idIn(WordTable table, int form, long code) {
    int id = table.idOf(code, store.size());
    return id == store.size() ? store.add(form, code) : id;
  }
}
