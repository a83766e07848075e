package io.rankcache.internal.policy.adaptive;

/**
 * All that is known of a key's past, packed in an {@code int}: the tick of its last request (19
 * bits), its class (5) and its frequency score (8).
 *
 * <p>Times wrap, so an age is right only while it is under 2<sup>19</sup> ticks. {@link #capAge}
 * keeps it so.
 */
final class KeyState {
  /** The state of no key. Its class is also 0. */
  static final int NONE = 0;

  /** The classes of keys seen once, by whether the request before theirs hit, missed or was new. */
  static final int NEW = 1;

  /** Frequency levels. Each is a doubling of the frequency. */
  static final int LEVELS = 8;

  /** The classes of keys whose last request missed, by level. */
  static final int MISSED = NEW + 3;

  /** The classes of keys whose last request hit, by level. */
  static final int HIT = MISSED + LEVELS;

  /** The class of absent keys, such as invalidated ones, whose return the model ignores. */
  static final int UNOBSERVED = HIT + LEVELS;

  static final int CLASSES = UNOBSERVED + 1;
  static final int MAX_AGE = 1 << 18;
  static final int BINS = bin(2 * MAX_AGE) + 1;

  private static final int TIME_SHIFT = 13;
  private static final int CLASS_SHIFT = 8;
  private static final int CLASS_MASK = 31;
  private static final int SCORE_MASK = 255;

  private KeyState() {}

  static int of(int now, int keyClass, int score) {
    return (now << TIME_SHIFT) | (keyClass << CLASS_SHIFT) | score;
  }

  static int age(int state, int now) {
    return (now - (state >>> TIME_SHIFT)) & (2 * MAX_AGE - 1);
  }

  /** Two bins to each doubling. They start at ages 1, 2, 3, 5, 7, 11. */
  static int bin(int age) {
    int value = Math.max(1, age) + 1;
    int shift = 30 - Integer.numberOfLeadingZeros(value);
    return 2 * shift + (value >> shift) - 2;
  }

  static double binStart(int bin) {
    return ((2 + (bin & 1)) << (bin >> 1)) - 1.0;
  }

  static int keyClass(int state) {
    return (state >>> CLASS_SHIFT) & CLASS_MASK;
  }

  static int score(int state) {
    return state & SCORE_MASK;
  }

  static int unobserved(int state) {
    return of(state >>> TIME_SHIFT, UNOBSERVED, score(state));
  }

  /** Moves the time forward if the key is older than {@link #MAX_AGE}, so that it cannot wrap. */
  static int capAge(int state, int now) {
    return age(state, now) <= MAX_AGE || state == NONE
        ? state
        : of(now - MAX_AGE, keyClass(state), score(state));
  }
}
