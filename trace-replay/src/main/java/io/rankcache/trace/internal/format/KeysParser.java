package io.rankcache.trace.internal.format;

import io.rankcache.trace.internal.Bytes;
import io.rankcache.trace.internal.Emitter;
import io.rankcache.trace.internal.Encodings;
import io.rankcache.trace.internal.Head;
import io.rankcache.trace.internal.SizeEvidence;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One key a line; and LIRS traces, which are numbers with {@code *} lines among them. */
final class KeysParser implements LineParser {
  private final String format;
  private final boolean ignoresStars;
  private boolean inPreamble = true;

  KeysParser(String format, boolean ignoresStars) {
    this.format = format;
    this.ignoresStars = ignoresStars;
  }

  /** A parser if every line is a number or a star. The first star can come much later. */
  static @Nullable LineParser ifNumbers(Head head) {
    byte[] bytes = head.bytes();
    boolean stars = false;
    boolean numbers = false;
    for (Head.Line line : head.lines()) {
      int to = Bytes.trimEnd(bytes, line.from(), line.to());
      if (isStar(bytes, line.from(), to)) {
        stars = true;
      } else if (Bytes.skipDigits(bytes, line.from(), to) == to) {
        numbers = true;
      } else {
        return null;
      }
    }
    return numbers ? new KeysParser(stars ? "lirs" : "keys", true) : null;
  }

  /**
   * Whether the lines look like keys, as opposed to prose, markup, code or a log of another kind.
   * Most must be one word or a path; or all must be short phrases, of which some repeat.
   */
  static boolean fits(Head head) {
    Set<String> distinct = new HashSet<>();
    int lines = 0;
    int plain = 0;
    int phrases = 0;

    for (Head.Line line : head.lines()) {
      String text = head.text(line).strip();
      if (text.isEmpty() || (lines == 0 && text.startsWith("# "))) {
        continue;
      }
      lines++;
      distinct.add(text);
      int words = words(text);
      boolean path = text.startsWith("/") || text.startsWith("http");
      if (!isSyntax(text)) {
        plain += words == 1 || (path && words <= 5 && !text.startsWith("//")) ? 1 : 0;
        phrases += words <= 5 && text.length() <= 100 ? 1 : 0;
      }
    }
    if (distinct.size() * 20 > lines * 19 && looksRandom(head)) {
      return false;
    }
    return plain * 10 >= lines * 8 || (phrases == lines && distinct.size() * 10 <= lines * 9);
  }

  /** Whether the lines are Base64, or use all punctuation alike, or are mostly broken UTF-8. */
  private static boolean looksRandom(Head head) {
    byte[] bytes = head.bytes();
    BitSet punctuation = new BitSet();
    int base64 = 0;
    int garbled = 0;
    for (Head.Line line : head.lines()) {
      int length = line.to() - line.from();
      int high = 0;
      for (int i = line.from(); i < line.to(); i++) {
        high += bytes[i] < 0 ? 1 : 0;
        if (bytes[i] > ' ' && !Bytes.isLetter(bytes[i]) && !Bytes.isDigit(bytes[i])) {
          punctuation.set(bytes[i]);
        }
      }
      garbled +=
          high * 3 > length && length > 12 && !Encodings.isUtf8(bytes, line.from(), line.to())
              ? 1
              : 0;
      base64 +=
          (length == 64 || length == 76)
                  && Bytes.find(bytes, line.from(), line.to(), '+') < line.to()
              ? 1
              : 0;
    }
    int lines = head.lines().size();
    return punctuation.cardinality() >= 30
        || garbled * 2 > lines
        || (lines > 3 && base64 * 3 > lines && punctuation.cardinality() <= 3);
  }

  private static int words(String text) {
    int words = 1;
    for (int i = 1; i < text.length(); i++) {
      words += text.charAt(i) <= ' ' && text.charAt(i - 1) > ' ' ? 1 : 0;
    }
    return words;
  }

  /** Whether a line is a tag, or a piece of JSON or of a program. */
  private static boolean isSyntax(String text) {
    char last = text.charAt(text.length() - 1);
    return (text.startsWith("<") && last == '>')
        || text.startsWith("{\"")
        || text.startsWith("[{")
        || text.startsWith("[[")
        || text.startsWith("}")
        || text.startsWith("]")
        || text.contains("\":")
        || "{[,;".indexOf(last) >= 0;
  }

  @Override
  public String format() {
    return format;
  }

  @Override
  public boolean isAccessLog() {
    return false;
  }

  @Override
  public void startMidway() {
    inPreamble = false;
  }

  @Override
  public void parse(byte[] line, int from, int to, Emitter out) {
    long number = Bytes.digits(line, from, to);
    if (number > 0 && line[from] != '0') {
      inPreamble = false;
      out.request(number, Emitter.NO_TIME, SizeEvidence.NONE);
    } else {
      parseText(line, from, to, out);
    }
  }

  private void parseText(byte[] line, int from, int to, Emitter out) {
    if ((inPreamble && Bytes.startsWith(line, from, to, "# "))
        || (ignoresStars && isStar(line, from, Bytes.trimEnd(line, from, to)))) {
      return;
    }
    inPreamble = false;
    if (Bytes.hasBinary(line, from, to)
        || (format.equals("lirs") && !Bytes.isDigit(line[from]) && line[from] != '-')) {
      out.skipped();
    } else {
      out.request(line, from, to, Emitter.NO_TIME, SizeEvidence.NONE);
    }
  }

  private static boolean isStar(byte[] line, int from, int to) {
    return to - from == 1 && line[from] == '*';
  }
}
