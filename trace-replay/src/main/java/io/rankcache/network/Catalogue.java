package io.rankcache.network;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives each key one number across all leaves, and keeps each object's largest size. */
final class Catalogue {
  /** Keys are bytes; Latin-1 gives each a character, so distinct keys stay distinct. */
  private final Map<String, Integer> numbers = new HashMap<>();

  private final List<String> texts = new ArrayList<>();
  private long[] sizes = new long[16];

  /** Returns a key's number, adding the key if it is new. {@code text} is the form to display. */
  int add(byte[] key, String text, long size) {
    String bytes = new String(key, ISO_8859_1);
    int number = numbers.computeIfAbsent(bytes, unseen -> texts.size());
    if (number == texts.size()) {
      texts.add(text.equals(bytes) ? bytes : text);
      sizes = number < sizes.length ? sizes : Arrays.copyOf(sizes, 2 * number);
    }
    sizes[number] = Math.max(sizes[number], size);
    return number;
  }

  List<String> texts() {
    return texts;
  }

  /** The sizes by object number. The array may have spare room, and must not be changed. */
  long[] sizes() {
    return sizes;
  }
}
