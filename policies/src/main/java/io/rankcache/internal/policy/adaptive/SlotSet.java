package io.rankcache.internal.policy.adaptive;

import io.rankcache.internal.policy.SlotList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A bit set of slots. Unlike {@link java.util.BitSet}, it finds the next member in a few steps
 * however far away that is, as it must once a large cache has shrunk to a few scattered slots.
 */
final class SlotSet {
  private long[] words = new long[1];

  /** The indexes of the words that are not zero, or null while there is only one word. */
  private @Nullable SlotSet summary;

  void add(int slot) {
    int word = slot >> 6;
    if (word >= words.length) {
      grow(word);
    }
    if (words[word] == 0 && summary != null) {
      summary.add(word);
    }
    words[word] |= 1L << slot;
  }

  void remove(int slot) {
    int word = slot >> 6;
    words[word] &= ~(1L << slot);
    if (words[word] == 0 && summary != null) {
      summary.remove(word);
    }
  }

  boolean contains(int slot) {
    return slot >> 6 < words.length && (words[slot >> 6] & (1L << slot)) != 0;
  }

  /** The first member after a slot, going round to the start if need be, or -1 if there is none. */
  int after(int slot) {
    int next = from(slot + 1);
    return next >= 0 ? next : from(0);
  }

  SlotSet copy() {
    SlotSet copy = new SlotSet();
    copy.words = words.clone();
    copy.summary = summary == null ? null : summary.copy();
    return copy;
  }

  private int from(int slot) {
    int word = slot >> 6;
    long rest = word < words.length ? words[word] >>> slot : 0;
    if (rest != 0) {
      return slot + Long.numberOfTrailingZeros(rest);
    }
    word = summary == null ? -1 : summary.from(word + 1);
    return word < 0 ? -1 : (word << 6) + Long.numberOfTrailingZeros(words[word]);
  }

  private void grow(int word) {
    words = Arrays.copyOf(words, SlotList.grownLength(word));
    if (summary == null) {
      summary = new SlotSet();
      if (words[0] != 0) {
        summary.add(0);
      }
    }
  }
}
