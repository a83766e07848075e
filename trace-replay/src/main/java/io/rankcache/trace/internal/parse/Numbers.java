package io.rankcache.trace.internal.parse;

import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Encodings;
import java.util.regex.Pattern;

/** Reads numbers as people and spreadsheets write them. */
public final class Numbers {
  private static final int LONGEST = 400;
  private static final Pattern PLAIN =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
  private static final Pattern GROUPED =
      Pattern.compile("[+-]?[1-9]\\d{0,2}([,' \\u00a0\\u202f\\u2019]\\d{3})+(\\.\\d*)?");

  private Numbers() {}

  /** The value, or NaN. With a decimal comma, a point may only group thousands, and vice versa. */
  public static double decimal(String text, boolean decimalComma) {
    if (text.length() > LONGEST) {
      return Double.NaN;
    }
    String number = text.replace('\u2212', '-');
    if (decimalComma) {
      number = number.replace(',', '\0').replace('.', ',').replace('\0', '.');
    }
    if (PLAIN.matcher(number).matches()) {
      return Double.parseDouble(number);
    }
    return GROUPED.matcher(number).matches()
        ? Double.parseDouble(number.replaceAll("[^-.\\d]", ""))
        : Double.NaN;
  }

  /**
   * A whole number, capped at the largest long; or -1. As it is whole, 1.234 and 1,234 can only be
   * grouped thousands; {@code decimalComma} decides only between the two meanings of 100.000 or
   * 100,000.
   */
  public static long whole(byte[] bytes, int from, int to, boolean decimalComma) {
    if (Bytes.isMissing(bytes, from, to)) {
      return -1;
    }
    String text = Encodings.decode(bytes, from, to);
    if (text.length() == 19 && Bytes.skipDigits(bytes, from, to) == to) {
      return text.charAt(0) < '9' ? Long.parseLong(text) : Long.MAX_VALUE;
    }
    double size = decimal(text, decimalComma);
    if (size != Math.rint(size)) {
      size = decimal(text, !decimalComma);
    }
    return size >= 0 && size == Math.rint(size) ? (long) size : -1;
  }
}
