package io.rankcache.trace.internal.format.fields;

import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Encodings;
import io.rankcache.trace.internal.parse.Escapes;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.roles.FieldSample;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Walks a line of {@code key=value} pairs, as logfmt and Heroku's router write them, or of LTSV's
 * {@code label:value} pairs. Words that are not pairs, such as a prefix, are passed over.
 */
final class PairScanner implements FieldScanner {
  private static final int LONGEST_NAME = 256;

  private final char assignment;
  private final char separator;
  private byte[] line = new byte[0];
  private int nameStart;
  private int nameEnd;

  private PairScanner(char assignment, char separator) {
    this.assignment = assignment;
    this.separator = separator;
  }

  /** The scanner for the punctuation that gives the first lines the most pairs, or null. */
  static @Nullable PairScanner of(Head head) {
    PairScanner best = null;
    long most = 0;
    for (String marks : List.of("=\t", "= ", "=|", "=,", "=;", ":\t")) {
      if (!head.contains(marks.charAt(0)) || !head.contains(marks.charAt(1))) {
        continue;
      }
      PairScanner scanner = new PairScanner(marks.charAt(0), marks.charAt(1));
      long pairs =
          head.lines().stream()
              .limit(FieldSample.ROWS)
              .mapToInt(
                  line ->
                      scanner.pairs(
                          head.bytes(), line.from(), line.to(), (path, bytes, from, to) -> {}))
              .filter(count -> count > 1)
              .sum();
      if (pairs > most) {
        best = scanner;
        most = pairs;
      }
    }
    return best;
  }

  @Override
  public boolean scan(byte[] bytes, int from, int to, Visitor visitor) {
    return pairs(bytes, from, to, visitor) > 1;
  }

  /** Visits the pairs and returns their number, or 0 if the line ends within a quote. */
  private int pairs(byte[] bytes, int from, int to, Visitor visitor) {
    line = bytes;
    int pairs = 0;
    int end = -1; // the next separator, kept so that each word of a prefix does not seek it again
    int at = Bytes.skipBlanks(bytes, from, to);
    while (at < to) {
      nameStart = at;
      while (at < to && isNamePart(bytes[at])) {
        at++;
      }
      nameEnd = at;
      if (at < to
          && bytes[at] == assignment
          && at > nameStart
          && at - nameStart <= LONGEST_NAME
          && !Bytes.isDigit(bytes[nameStart])) {
        at = visit(at + 1, to, visitor);
        if (at > to) {
          return 0;
        }
        pairs++;
      } else if (at < to && bytes[at] == '"') {
        at = Escapes.closingQuote(bytes, at + 1, to);
      }
      if (end < at) {
        end = Bytes.find(bytes, at, to, separator);
      }
      at = Bytes.skipBlanks(bytes, (pairs == 0 ? prefixWordEnd(at, end) : end) + 1, to);
    }
    return pairs;
  }

  /** The end of a word before the first pair. A space or a bar ends it, as in CEF's header. */
  private int prefixWordEnd(int from, int to) {
    int at = from;
    while (at < to && line[at] != ' ' && line[at] != '|') {
      at++;
    }
    return at;
  }

  /** Visits the value that starts here, and returns its end: past {@code to} if it is cut short. */
  private int visit(int from, int to, Visitor visitor) {
    long path = Bytes.hash(line, nameStart, nameEnd);
    if (from < to && line[from] == '"') {
      int close = Escapes.closingQuote(line, from + 1, to);
      visitor.value(path, line, from + 1, close);
      return close + 1;
    }
    int end = Bytes.find(line, from, to, separator);
    if (separator == ' ' && continuesTime(from, end, to)) {
      end = Bytes.find(line, end + 1, to, ' ');
    }
    boolean listed =
        separator == ' '
            && end > from
            && end < to
            && (line[end - 1] == ',' || line[end - 1] == ';');
    visitor.value(path, line, from, Bytes.trimEnd(line, from, listed ? end - 1 : end));
    return end;
  }

  /** Whether the next word is the time of day after a date, or the zone after a time. */
  private boolean continuesTime(int from, int end, int to) {
    return end + 5 < to
        && end > from
        && Bytes.isDigit(line[end - 1])
        && Bytes.isDigit(line[end + 2])
        && (line[end + 1] == '+'
            || line[end + 1] == '-'
            || (Bytes.isDigit(line[end + 1]) && line[end + 3] == ':'));
  }

  private static boolean isNamePart(byte value) {
    return Bytes.isLetter(value)
        || Bytes.isDigit(value)
        || value == '_'
        || value == '.'
        || value == '-'
        || value == '@';
  }

  @Override
  public String name() {
    return Encodings.decode(line, nameStart, nameEnd);
  }
}
