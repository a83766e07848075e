package io.rankcache.trace.internal.parse;

import io.rankcache.trace.internal.io.Bytes;
import java.time.Month;

/**
 * Reads a date, a time of day, or both, without allocating. The date is three numbers, or two and a
 * month's name, in any usual order and with any separators; or it is 20250303.
 */
final class Dates {
  private static final long NONE = Times.NONE;

  /** How months begin in English, German, French, Spanish, Italian, Portuguese and Dutch. */
  private static final String[][] MONTHS = {
    {"jan", "ene", "gen"},
    {"feb", "fev", "f\303\251v", "f\351v"},
    {"mar", "mrz", "mrt", "m\303\244r", "m\344r"},
    {"apr", "avr", "abr"},
    {"may", "mai", "mei", "mag"},
    {"jun", "juin", "giu"},
    {"jul", "juil", "lug"},
    {"aug", "ago", "ao"},
    {"sep", "set"},
    {"oct", "okt", "ott", "out"},
    {"nov"},
    {"dec", "dez", "dic", "d\303\251c", "d\351c"}
  };

  private static final Words AM = Words.of("am");
  private static final Words PM = Words.of("pm");

  private final int[] numbers = new int[3];
  private int at;
  private boolean monthFirst;
  private boolean orderKnown;
  private boolean guessedOrder;

  boolean guessedOrder() {
    return guessedOrder;
  }

  void reconsider() {
    guessedOrder &= !orderKnown;
  }

  /** Microseconds since 1970, or since midnight for a time alone; {@link Times#NONE} if neither. */
  long parse(byte[] bytes, int from, int to) {
    at = from < to && bytes[from] == '[' ? from + 1 : from;
    int first = Bytes.skipDigits(bytes, at, to);
    if (first > at && first < to && bytes[first] == ':') {
      return clock(bytes, to);
    }
    long day = day(bytes, to);
    if (day == NONE) {
      return NONE;
    }
    while (at < to && !Bytes.isDigit(bytes[at])) {
      at++;
    }
    long clock = at == to ? 0 : clock(bytes, to);
    return clock == NONE ? NONE : day * 86_400 * Times.SECOND + clock;
  }

  private long day(byte[] bytes, int to) {
    int digits = Bytes.skipDigits(bytes, at, to) - at;
    return digits == 8 || digits == 14
        ? epochDay(number(bytes, to, 4), number(bytes, to, 2), number(bytes, to, 2))
        : separatedDay(bytes, to);
  }

  private long separatedDay(byte[] bytes, int to) {
    int count = 0;
    int month = 0;
    boolean dotted = false;
    while (at < to && count < (month == 0 ? 3 : 2)) {
      if (Bytes.isDigit(bytes[at])) {
        if (month != 0 && count == 1 && atClock(bytes, to)) {
          return yearAfterClock(bytes, to, month);
        }
        numbers[count++] = number(bytes, to, 4);
        if (at < to && Bytes.isDigit(bytes[at])) {
          return NONE;
        }
      } else if (Bytes.isLetter(bytes[at])) {
        int named = month(bytes, to);
        month = named == 0 ? month : named;
      } else if (bytes[at] == ':') {
        return NONE;
      } else {
        dotted |= bytes[at++] == '.';
      }
    }
    if (count < (month == 0 ? 3 : 2)) {
      return NONE;
    } else if (month != 0) {
      boolean yearFirst = numbers[0] > 31;
      return epochDay(numbers[yearFirst ? 0 : 1], month, numbers[yearFirst ? 1 : 0]);
    }
    return numbers[0] > 31 ? epochDay(numbers[0], numbers[1], numbers[2]) : yearLast(dotted);
  }

  /** Whether a time of day starts here. It must follow a space, unlike "25:" in 03/Mar/25:10. */
  private boolean atClock(byte[] bytes, int to) {
    int end = Bytes.skipDigits(bytes, at, to);
    return bytes[at - 1] == ' ' && end - at <= 2 && end < to && bytes[end] == ':';
  }

  /** As date(1) and ctime write it: Mon Mar 3 10:00:00 UTC 2025. */
  private long yearAfterClock(byte[] bytes, int to, int month) {
    for (int space = at; space < to; space = Bytes.find(bytes, space + 1, to, ' ')) {
      if (bytes[space] == ' ' && Bytes.skipDigits(bytes, space + 1, to) == space + 5) {
        return epochDay((int) Bytes.digits(bytes, space + 1, space + 5), month, numbers[0]);
      }
    }
    return NONE;
  }

  private long yearLast(boolean dotted) {
    if ((numbers[0] > 12) != (numbers[1] > 12)) {
      monthFirst = numbers[1] > 12;
      orderKnown = true;
    }
    guessedOrder |= !orderKnown && !dotted && numbers[0] != numbers[1];
    return epochDay(numbers[2], numbers[monthFirst ? 0 : 1], numbers[monthFirst ? 1 : 0]);
  }

  /** Consumes a word, and returns the month that it names, or 0 for a word such as a weekday. */
  private int month(byte[] bytes, int to) {
    int start = at;
    while (at < to && (Bytes.isLetter(bytes[at]) || bytes[at] < 0)) {
      at++;
    }
    for (int month = 0; month < MONTHS.length; month++) {
      for (String name : MONTHS[month]) {
        if (begins(bytes, start, name)) {
          return month + 1;
        }
      }
    }
    return 0;
  }

  private boolean begins(byte[] bytes, int start, String name) {
    for (int i = 0; i < name.length(); i++) {
      if (start + i >= at || Bytes.lower(bytes[start + i]) != (byte) name.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private static long epochDay(int written, int month, int day) {
    int year = written >= 100 ? written : written + (written < 70 ? 2000 : 1900);
    boolean leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (month < 1 || month > 12 || day < 1 || day > Month.of(month).length(leap)) {
      return NONE;
    }
    // Count years from March, so that the leap day comes last.
    int years = month <= 2 ? year - 1 : year;
    int dayOfYear = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
    return 365L * years + years / 4 - years / 100 + years / 400 + dayOfYear - 719_468;
  }

  private long clock(byte[] bytes, int to) {
    boolean compact = Bytes.skipDigits(bytes, at, to) - at == 6;
    int hour = number(bytes, to, 2);
    int minute = compact || take(bytes, to, ':') ? number(bytes, to, 2) : -1;
    int second = compact || take(bytes, to, ':') ? number(bytes, to, 2) : 0;
    if ((hour | minute | second) < 0 || hour > 24 || minute > 59 || second > 60) {
      return NONE;
    }
    long micros = 0;
    if (take(bytes, to, '.') || take(bytes, to, ',')) {
      int start = at;
      at = Bytes.skipDigits(bytes, start, to);
      micros = Times.billionths(bytes, start, at) / 1000;
    }
    at = Bytes.skipBlanks(bytes, at, to);
    int wordEnd = Math.min(to, at + 2);
    if (AM.has(bytes, at, wordEnd) || PM.has(bytes, at, wordEnd)) {
      hour = hour % 12 + (PM.has(bytes, at, wordEnd) ? 12 : 0);
    }
    return ((hour * 60L + minute - offsetMinutes(bytes, to)) * 60 + second) * Times.SECOND + micros;
  }

  private int offsetMinutes(byte[] bytes, int to) {
    while (at < to && bytes[at] != '+' && bytes[at] != '-') {
      at++;
    }
    if (at == to) {
      return 0;
    }
    int sign = bytes[at++] == '-' ? -1 : 1;
    int hours = Math.max(0, number(bytes, to, 2));
    take(bytes, to, ':');
    return sign * (hours * 60 + Math.max(0, number(bytes, to, 2)));
  }

  /** Consumes at most this many digits and returns their value, or -1 if there is none. */
  private int number(byte[] bytes, int to, int most) {
    int start = at;
    at = Bytes.skipDigits(bytes, start, Math.min(to, start + most));
    return (int) Bytes.digits(bytes, start, at);
  }

  private boolean take(byte[] bytes, int to, char expected) {
    boolean found = at < to && bytes[at] == expected;
    at += found ? 1 : 0;
    return found;
  }
}
