package io.rankcache.trace.internal.io;

import static io.rankcache.predictor.internal.simulation.Hashing.mix;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Searches and parses ranges of bytes eight at a time. Every array that is passed here has {@link
 * #PAD} bytes to spare after the range, so that a word can be read at its last byte.
 */
public final class Bytes {
  public static final int PAD = 16;

  private static final long ONES = 0x0101010101010101L;
  private static final long HIGHS = 0x8080808080808080L;
  private static final long ZEROS = ONES * '0';
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Bytes() {}

  /** The eight bytes at an index, little-endian. */
  public static long word(byte[] bytes, int at) {
    return (long) WORD.get(bytes, at);
  }

  /** The 1 to 8 bytes at an index, little-endian. */
  public static long word(byte[] bytes, int at, int length) {
    return word(bytes, at) & -1L >>> (64 - 8 * length);
  }

  public static void putWord(byte[] bytes, int at, long word) {
    WORD.set(bytes, at, word);
  }

  /** A word with the high bit set in exactly those bytes that equal the character. */
  public static long matches(long word, int character) {
    long difference = word ^ ONES * character;
    return ~(((difference & ~HIGHS) + ~HIGHS) | difference) & HIGHS;
  }

  /** The first index of an ASCII character in the range, or {@code to} if it is absent. */
  public static int find(byte[] bytes, int from, int to, int character) {
    for (int at = from; at < to; at += 8) {
      long found = matches(word(bytes, at), character);
      if (found != 0) {
        return Math.min(to, at + (Long.numberOfTrailingZeros(found) >>> 3));
      }
    }
    return to;
  }

  /** The value of 1 to 18 decimal digits, or -1 if the range holds anything else. */
  public static long digits(byte[] bytes, int from, int to) {
    int length = to - from;
    if (length <= 8) {
      return length <= 0 ? -1 : wordOfDigits(word(bytes, from), length);
    }
    if (length > 18) {
      return -1;
    }
    long high =
        length <= 16 ? wordOfDigits(word(bytes, from), length - 8) : tenDigits(bytes, from, to - 8);
    long low = wordOfDigits(word(bytes, to - 8), 8);
    return (high | low) < 0 ? -1 : high * 100_000_000 + low;
  }

  /**
   * The value of nine or ten digits. Recursion would keep the compiler from inlining the caller.
   */
  private static long tenDigits(byte[] bytes, int from, int to) {
    long high = wordOfDigits(word(bytes, from), to - from - 8);
    long low = wordOfDigits(word(bytes, to - 8), 8);
    return (high | low) < 0 ? -1 : high * 100_000_000 + low;
  }

  /**
   * Parses up to eight digits, or returns -1. One multiplication joins digits into pairs, one joins
   * pairs into fours, and one joins the fours.
   */
  private static long wordOfDigits(long word, int length) {
    long value = (word ^ ZEROS) << (64 - 8 * length);
    if ((((value + ONES * 0x76) | value) & HIGHS) != 0) {
      return -1;
    }
    value = (value * 10 + (value >>> 8)) & 0x00FF00FF00FF00FFL;
    value = (value * 100 + (value >>> 16)) & 0x0000FFFF0000FFFFL;
    return (value * 10_000 + (value >>> 32)) & 0xFFFFFFFFL;
  }

  /** A hash of the range that is the same on every machine. */
  public static long hash(byte[] bytes, int from, int to) {
    long hash = (long) to - from;
    int at = from;
    for (; at + 8 < to; at += 8) {
      hash = (hash ^ word(bytes, at)) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 29;
    }
    return mix(at < to ? hash * 31 + mix(word(bytes, at, to - at)) : hash);
  }

  /** Whether the range begins with the text, each of whose characters stands for one byte. */
  public static boolean startsWith(byte[] bytes, int from, int to, String text) {
    if (to - from < text.length()) {
      return false;
    }
    for (int i = 0; i < text.length(); i++) {
      if (bytes[from + i] != (byte) text.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** The first index in the range that is not a space or a tab, or {@code to}. */
  public static int skipBlanks(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && isBlank(bytes[at])) {
      at++;
    }
    return at;
  }

  /** The end of the range without its trailing spaces and tabs. */
  public static int trimEnd(byte[] bytes, int from, int to) {
    int end = to;
    while (end > from && isBlank(bytes[end - 1])) {
      end--;
    }
    return end;
  }

  /** The first index in the range that is not a digit, or {@code to}. */
  public static int skipDigits(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && isDigit(bytes[at])) {
      at++;
    }
    return at;
  }

  /** Whether the range is empty or a lone dash, as logs write a missing value. */
  public static boolean isMissing(byte[] bytes, int from, int to) {
    return to <= from || (to - from == 1 && bytes[from] == '-');
  }

  /** Whether the byte is a space or a tab. */
  public static boolean isBlank(byte value) {
    return value == ' ' || value == '\t';
  }

  public static boolean isDigit(byte value) {
    return value >= '0' && value <= '9';
  }

  public static boolean isLetter(byte value) {
    return (value | 0x20) >= 'a' && (value | 0x20) <= 'z';
  }

  /** Whether the byte is a control character that text does not use. Colour codes are text. */
  public static boolean isBinary(byte value) {
    return value >= 0 && value < ' ' && (value < '\t' || value > '\r') && value != 0x1B;
  }

  public static boolean isAscii(long word) {
    return (word & HIGHS) == 0;
  }

  public static boolean isAscii(byte[] bytes, int from, int to) {
    long all = 0;
    for (int at = from; at < to; at += 8) {
      all |= word(bytes, at, Math.min(8, to - at));
    }
    return isAscii(all);
  }

  /** Whether any byte of the range {@link #isBinary}. */
  public static boolean hasBinary(byte[] bytes, int from, int to) {
    for (int at = from; at < to; at += 8) {
      long word = word(bytes, at);
      long low = (word - ONES * ' ') & ~word & HIGHS;
      for (int i = at + (Long.numberOfTrailingZeros(low) >>> 3); i < Math.min(to, at + 8); i++) {
        if (isBinary(bytes[i])) {
          return true;
        }
      }
    }
    return false;
  }

  /** The byte, in lower case if it is an ASCII letter. */
  public static int lower(byte value) {
    return value >= 'A' && value <= 'Z' ? value | 0x20 : value;
  }

  /** The eight bytes of a word, each as {@link #lower} gives it. */
  public static long lowerAll(long word) {
    long low = word & ~HIGHS;
    long capitals = (low + ONES * (0x80 - 'A')) & ~(low + ONES * (0x7F - 'Z')) & ~word & HIGHS;
    return word | capitals >>> 2;
  }
}
