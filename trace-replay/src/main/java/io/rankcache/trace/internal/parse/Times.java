package io.rankcache.trace.internal.parse;

import io.rankcache.trace.internal.io.ByteBuilder;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Encodings;
import java.math.BigDecimal;
import java.util.Arrays;

/**
 * Reads times as microseconds: numbers since an epoch, and dates in the usual spellings. A time
 * with no zone is taken as UTC, so the machine's zone and locale play no part.
 */
public final class Times {
  public static final long NONE = Emitter.NO_TIME;
  public static final long SECOND = 1_000_000;

  /** Larger numbers are not seconds: this is the year 5138 in seconds, and 1973 in milliseconds. */
  private static final long LARGEST_SECONDS = 100_000_000_000L;

  public static final long DAY = 86_400 * SECOND;

  /** The start of 1980. An earlier time is taken to count from the start of its trace. */
  public static final long CALENDAR = 3652 * DAY;

  private static final long DECADE = 3652 * DAY;

  private final Dates dates = new Dates();
  private final ByteBuilder last = new ByteBuilder();
  private long lastTime = NONE;
  private long nanosPerUnit;
  private boolean compact;
  private long earliest = Long.MIN_VALUE;
  private long latest = Long.MAX_VALUE;

  /** Fixes the unit of numbers, which otherwise goes by their magnitude. */
  public void unit(long nanos) {
    nanosPerUnit = nanos;
  }

  /** Takes 20250303100000 for a date and a time of day, and not for a number. */
  public void expectCompactDates() {
    compact = true;
  }

  /** Rejects times over ten years from this one, such as 0 or "2025" from a truncated line. */
  public void expectNear(long time) {
    earliest = Math.max(CALENDAR, time - DECADE);
    latest = time + DECADE;
  }

  /** Whether a date like 03/04/2025 was read before the order of day and month was known. */
  public boolean guessedOrder() {
    return dates.guessedOrder();
  }

  /** Clears {@link #guessedOrder} if the order of day and month has since become known. */
  public void reconsider() {
    dates.reconsider();
    last.truncate(0);
    lastTime = NONE;
  }

  /** The time that the range spells, or {@link #NONE}. */
  public long parse(byte[] bytes, int from, int to) {
    if (compact) {
      return ifNear(dates.parse(bytes, from, to));
    }
    long whole = Bytes.digits(bytes, from, to);
    return whole >= 0 ? of(whole) : ifNear(parseOther(bytes, from, to));
  }

  /** The time that a whole number stands for. */
  public long of(long whole) {
    return ifNear(whole < LARGEST_SECONDS && nanosPerUnit == 0 ? whole * SECOND : scale(whole, 0));
  }

  private long ifNear(long time) {
    return time < earliest || time > latest ? NONE : time;
  }

  private long parseOther(byte[] bytes, int from, int to) {
    int point = Bytes.skipDigits(bytes, from, to);
    if (point > from
        && point < to
        && (bytes[point] == '.' || bytes[point] == ',')
        && Bytes.skipDigits(bytes, point + 1, to) == to) {
      long whole = Bytes.digits(bytes, from, point);
      return whole < 0 ? NONE : scale(whole, billionths(bytes, point + 1, to));
    }
    if (point == to && to - from == 19) { // Nanoseconds.
      return Bytes.digits(bytes, from, to - 3);
    }
    // A busy log repeats each second many times.
    if (!Arrays.equals(bytes, from, to, last.bytes(), 0, last.length())) {
      last.truncate(0).append(bytes, from, to);
      lastTime = dates.parse(bytes, from, to);
      if (lastTime == NONE && to > from && to - from < 32 && Bytes.isDigit(bytes[from])) {
        lastTime = unusualNumber(Encodings.decode(bytes, from, to));
      }
    }
    return lastTime;
  }

  private long unusualNumber(String text) {
    double value = Numbers.decimal(text, text.lastIndexOf(',') > text.lastIndexOf('.'));
    if (!(value >= 0 && value < 9e18)) {
      return NONE;
    }
    BigDecimal exact = BigDecimal.valueOf(value);
    return scale(exact.longValue(), exact.remainder(BigDecimal.ONE).movePointRight(9).longValue());
  }

  private long scale(long whole, long billionths) {
    if (nanosPerUnit == 0 && whole < LARGEST_SECONDS) {
      return whole * SECOND + billionths / 1000;
    }
    long nanos = nanosPerUnit;
    if (nanos == 0) {
      nanos =
          whole < LARGEST_SECONDS * 1000 ? 1_000_000 : whole < LARGEST_SECONDS * SECOND ? 1000 : 1;
    }
    if (nanos == 1) {
      return whole / 1000;
    }
    long micros = nanos / 1000;
    boolean fits = whole < Long.MAX_VALUE / 4 / micros;
    return fits ? whole * micros + (long) (billionths * (double) micros / 1e9) : NONE;
  }

  /** The digits after a decimal mark, in billionths. */
  static long billionths(byte[] bytes, int from, int to) {
    int digits = Math.min(9, to - from);
    long value = Math.max(0, Bytes.digits(bytes, from, from + digits));
    for (int i = digits; i < 9; i++) {
      value *= 10;
    }
    return value;
  }
}
