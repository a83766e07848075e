package io.rankcache.trace.internal.parse;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.io.Bytes;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A set of ASCII words that bytes are matched against in any letter case, without allocation. */
public final class Words {
  private final boolean any;
  private final byte[][] words;

  /** Each word's first eight bytes, which is the whole of most words. */
  private final long[] heads;

  private Words(List<String> list, boolean any) {
    this.any = any;
    words = new byte[list.size()][];
    heads = new long[list.size()];
    for (int i = 0; i < words.length; i++) {
      words[i] = list.get(i).toLowerCase(Locale.ROOT).getBytes(US_ASCII);
      heads[i] = Bytes.word(Arrays.copyOf(words[i], Long.BYTES), 0);
    }
  }

  /** The words of a space-separated list. */
  public static Words of(String list) {
    return new Words(List.of(list.split(" ", -1)), false);
  }

  /** The methods or commands that reach the cache: those in the options, or else the defaults. */
  public static Words methods(ReadOptions options, Words defaults) {
    List<String> named = options.methods();
    return named.isEmpty() ? defaults : new Words(named, named.contains("*"));
  }

  /** Whether the bytes spell one of the words. The array has {@link Bytes#PAD} to spare. */
  public boolean has(byte[] bytes, int from, int to) {
    int length = to - from;
    if (any || length <= 0) {
      return any;
    }
    long head = Bytes.lowerAll(Bytes.word(bytes, from, Math.min(length, Long.BYTES)));
    for (int i = 0; i < heads.length; i++) {
      if (heads[i] == head && words[i].length == length && spellsRest(words[i], bytes, from)) {
        return true;
      }
    }
    return false;
  }

  private static boolean spellsRest(byte[] word, byte[] bytes, int from) {
    for (int i = Long.BYTES; i < word.length; i++) {
      if (Bytes.lower(bytes[from + i]) != word[i]) {
        return false;
      }
    }
    return true;
  }

  public boolean has(String text) {
    byte[] bytes = text.getBytes(US_ASCII);
    return has(Arrays.copyOf(bytes, bytes.length + Bytes.PAD), 0, bytes.length);
  }
}
