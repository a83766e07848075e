package io.rankcache.trace.internal.keys;

import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Encodings;
import java.util.Arrays;

/**
 * Each key's bytes, by id. A key costs nine bytes, plus its length if it is neither a number nor a
 * word (see {@link ParsedBatch}). Long keys lie end to end in pages, so growth never copies them.
 */
public final class KeyStore {
  private static final int PAGE = 1 << 18;
  private static final int FIELD_BITS = 22;
  private static final int FIELD_MASK = (1 << FIELD_BITS) - 1;
  private static final byte TEXT = 0;

  /** For each id a number, a word, or the page, offset and length of its text. */
  private long[] codes = new long[1024];

  private byte[] kinds = new byte[1024];
  private byte[][] pages = {new byte[4096]};
  private int page;
  private int used;
  private int size;
  private boolean anyUtf8;
  private boolean anyOther;

  public int size() {
    return size;
  }

  /** A copy of a key's bytes. */
  public byte[] bytes(int id) {
    long code = codes[id];
    return kinds[id] == TEXT
        ? Arrays.copyOfRange(page(code), offset(code), offset(code) + length(code))
        : ParsedBatch.spell(kinds[id], code);
  }

  /**
   * A key as text. A key that is not valid UTF-8 is decoded as Latin-1, unless other keys show that
   * the trace is in UTF-8. Then each non-ASCII byte becomes the replacement character and two hex
   * digits, so that the key cannot be confused with a valid one. A backslash escape would be
   * ambiguous, since servers write such escapes themselves.
   */
  public String text(int id) {
    byte[] key = bytes(id);
    if (Encodings.isUtf8(key, 0, key.length) || !anyUtf8) {
      return Encodings.decode(key, 0, key.length);
    }
    StringBuilder text = new StringBuilder();
    for (byte value : key) {
      text.append(value < 0 ? "\uFFFD" + Integer.toHexString(value & 0xFF) : (char) value);
    }
    return text.toString();
  }

  /** Whether some non-ASCII keys are valid UTF-8 and others are not. */
  public boolean mixesEncodings() {
    return anyUtf8 && anyOther;
  }

  private void noteEncoding(byte[] key, int from, int to) {
    if (Encodings.isUtf8(key, from, to)) {
      anyUtf8 = true;
    } else {
      anyOther = true;
    }
  }

  /** Keeps only these keys, and numbers them in this order. No key may be added afterwards. */
  public void retain(int[] ids) {
    long[] keptCodes = new long[ids.length];
    byte[] keptKinds = new byte[ids.length];
    for (int i = 0; i < ids.length; i++) {
      keptCodes[i] = codes[ids[i]];
      keptKinds[i] = kinds[ids[i]];
    }
    codes = keptCodes;
    kinds = keptKinds;
    size = ids.length;
  }

  /** Whether any key is other than a number. */
  boolean hasText() {
    for (int id = 0; id < size; id++) {
      if (kinds[id] != ParsedBatch.NUMBER) {
        return true;
      }
    }
    return false;
  }

  int add(int kind, long code) {
    if (size == codes.length) {
      int capacity = doubled(size) / 4 * 3;
      codes = Arrays.copyOf(codes, capacity);
      kinds = Arrays.copyOf(kinds, capacity);
    }
    if (kind == ParsedBatch.WORD && !Bytes.isAscii(code)) {
      byte[] key = ParsedBatch.spell(kind, code);
      noteEncoding(key, 0, key.length);
    }
    codes[size] = code;
    kinds[size] = (byte) kind;
    return size++;
  }

  int addText(byte[] key, int from, int to) {
    int length = to - from;
    if (used + length > pages[page].length) {
      if (++page == pages.length) {
        pages = Arrays.copyOf(pages, 2 * page);
      }
      pages[page] = new byte[Math.max(PAGE, length)];
      used = 0;
    }
    System.arraycopy(key, from, pages[page], used, length);
    long code = ((long) page << (2 * FIELD_BITS)) | ((long) used << FIELD_BITS) | length;
    used += length;
    if (!Bytes.isAscii(key, from, to)) {
      noteEncoding(key, from, to);
    }
    return add(TEXT, code);
  }

  boolean isText(int id, byte[] key, int from, int to) {
    long code = codes[id];
    return Arrays.equals(page(code), offset(code), offset(code) + length(code), key, from, to);
  }

  /** Prefetches the first and last bytes of these keys into the processor's cache. */
  long touch(int[] ids, int from, int to) {
    long sum = 0;
    for (int i = from; i < to; i++) {
      sum += codes[Math.max(ids[i], 0)];
    }
    for (int i = from; i < to; i++) {
      if (ids[i] >= 0) {
        long code = codes[ids[i]];
        sum += page(code)[offset(code)] + page(code)[offset(code) + length(code) - 1];
      }
    }
    return sum;
  }

  private byte[] page(long code) {
    return pages[(int) (code >>> (2 * FIELD_BITS))];
  }

  private static int offset(long code) {
    return (int) (code >>> FIELD_BITS) & FIELD_MASK;
  }

  private static int length(long code) {
    return (int) code & FIELD_MASK;
  }

  static int doubled(int length) {
    if (length >= 1 << 30) {
      throw new TraceException(
          "there are more distinct keys than a Java array can index; read a sample of them");
    }
    return 2 * length;
  }
}
