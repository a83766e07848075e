package io.rankcache.trace.internal.format.fields;

import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Encodings;
import io.rankcache.trace.internal.io.Limits;
import io.rankcache.trace.internal.parse.Escapes;
import io.rankcache.trace.internal.parse.Words;

/**
 * Walks one line of JSON and shows each scalar to a visitor, with a hash of its path. Unlike a
 * general parser it allocates nothing, keeps strings as bytes, and takes what nginx writes: {@code
 * \x22} escapes, raw control characters and bare dashes.
 *
 * <p>An array of one string, as a header often is, stands for that string. A list of names and
 * values stands for an object, whether its items are {@code {"name":"Host","value":"a"}}, {@code
 * ["Host","a"]} or {@code "Host: a"}. Other arrays are passed over.
 */
public final class JsonScanner implements FieldScanner {
  private static final int LONGEST_PART = 256;
  private static final Words NAME = Words.of("name key");
  private static final Words VALUE = Words.of("value");

  /** The strings in the longest item of a list: {@code {"key":"a","value":{"stringValue":"b"}}}. */
  private static final int ITEM_STRINGS = 5;

  /** Where the name of the current member at each depth starts and ends. */
  private final int[] nameStarts = new int[Limits.JSON_DEPTH + 1];

  private final int[] nameEnds = new int[Limits.JSON_DEPTH + 1];

  /** Where the first strings of an array's current item start and end, and how many it has. */
  private final int[] stringStarts = new int[ITEM_STRINGS];

  private final int[] stringEnds = new int[ITEM_STRINGS];
  private int strings;

  private Visitor visitor = (path, bytes, from, end) -> {};
  private byte[] line = new byte[0];
  private int at;
  private int to;
  private int visitedDepth;

  /** Says whether the line is one whole object, after any prefix that a log shipper put there. */
  @Override
  public boolean scan(byte[] bytes, int from, int end, Visitor taker) {
    visitor = taker;
    line = bytes;
    to = end;
    at = Bytes.find(bytes, from, end, '{');
    boolean nested = Bytes.find(bytes, from, at, '"') < at;
    return at < to && !nested && object(0, 1) && Bytes.find(bytes, at, end, '{') == end;
  }

  @Override
  public String name() {
    StringBuilder name = new StringBuilder();
    for (int depth = 1; depth <= visitedDepth; depth++) {
      name.append(depth == 1 ? "" : ".")
          .append(
              Encodings.decode(
                  line,
                  nameStarts[depth],
                  Math.min(nameEnds[depth], nameStarts[depth] + LONGEST_PART)));
    }
    return name.toString();
  }

  private boolean object(long parent, int depth) {
    at++;
    while (next() == '"') {
      int close = Escapes.closingQuote(line, at + 1, to);
      long path = parent * 31 + Bytes.hash(line, at + 1, close);
      nameStarts[depth] = at + 1;
      nameEnds[depth] = close;
      at = close + 1;
      if (next() != ':' || !value(path, depth)) {
        return false;
      }
      if (next() != ',') {
        break;
      }
      at++;
    }
    boolean closed = next() == '}';
    at++;
    return closed;
  }

  private boolean value(long path, int depth) {
    at++;
    visitedDepth = depth;
    int first = next();
    if (first == '{') {
      return depth < Limits.JSON_DEPTH && object(path, depth + 1);
    } else if (first == '[') {
      int open = at;
      visitOnlyString(path);
      boolean closed = skipArray(depth);
      if (closed
          && depth < Limits.JSON_DEPTH
          && (Bytes.find(line, open, at, ',') < at || Bytes.find(line, open, at, ':') < at)) {
        visitedDepth = depth + 1;
        visitItems(path, open + 1, at - 1);
      }
      return closed;
    } else if (first == '"') {
      int close = Escapes.closingQuote(line, at + 1, to);
      visitor.value(path, line, at + 1, close);
      at = close + 1;
      return close < to;
    }
    int start = at;
    while (at < to && line[at] != ',' && line[at] != '}') {
      at++;
    }
    boolean isNull = Bytes.startsWith(line, start, at, "null");
    visitor.value(path, line, start, isNull ? start : Bytes.trimEnd(line, start, at));
    return at < to;
  }

  private void visitOnlyString(long path) {
    int open = Bytes.skipBlanks(line, at + 1, to);
    if (open < to && line[open] == '"') {
      int close = Escapes.closingQuote(line, open + 1, to);
      int end = close < to ? Bytes.skipBlanks(line, close + 1, to) : to;
      if (end < to && line[end] == ']') {
        visitor.value(path, line, open + 1, close);
      }
    }
  }

  /** Visits those items of an array that are a name and a value. */
  private void visitItems(long path, int from, int end) {
    int item = Bytes.skipBlanks(line, from, end);
    while (item < end) {
      int itemEnd = readItem(item, end);
      if (line[item] == '"' && strings == 1) {
        int colon = Bytes.find(line, stringStarts[0], stringEnds[0], ':');
        if (Bytes.startsWith(line, colon, stringEnds[0], ": ")
            && Bytes.find(line, stringStarts[0], colon, ' ') == colon) {
          visitItem(path, stringStarts[0], colon, colon + 2, stringEnds[0]);
        }
      } else if (line[item] == '[' && strings == 2) {
        visitItem(path, stringStarts[0], stringEnds[0], stringStarts[1], stringEnds[1]);
      } else if (line[item] == '{') {
        visitNameAndValue(path);
      }
      item = Bytes.skipBlanks(line, itemEnd + 1, end);
    }
  }

  /**
   * Notes the first strings of an item, among them any number that is a member's value. Returns the
   * index of the comma after it, or {@code end}.
   */
  private int readItem(int from, int end) {
    strings = 0;
    int depth = 0;
    int next = from;
    for (; next < end && (depth > 0 || line[next] != ','); next++) {
      byte value = line[next];
      if (value == '"') {
        int close = Escapes.closingQuote(line, next + 1, end);
        noteString(next + 1, close);
        next = close;
      } else if (value >= '0' && value <= '9' && isValue(next)) {
        int digitsEnd = Bytes.skipDigits(line, next, end);
        while (digitsEnd < end && line[digitsEnd] == '.') {
          digitsEnd = Bytes.skipDigits(line, digitsEnd + 1, end);
        }
        noteString(next, digitsEnd);
        next = digitsEnd - 1;
      }
      depth += value == '[' || value == '{' ? 1 : value == ']' || value == '}' ? -1 : 0;
    }
    return next;
  }

  private void noteString(int from, int end) {
    if (strings < ITEM_STRINGS) {
      stringStarts[strings] = from;
      stringEnds[strings] = end;
    }
    strings++;
  }

  /** Whether the string or number that starts here follows a colon. */
  private boolean isValue(int start) {
    return line[Bytes.trimEnd(line, 0, line[start - 1] == '"' ? start - 1 : start) - 1] == ':';
  }

  /**
   * Visits an item such as {@code {"name":"Host","value":"a"}}. The two members may come in either
   * order, and the value may be typed: {@code {"intValue":"1"}}.
   */
  private void visitNameAndValue(long path) {
    if (strings < 4 || strings > ITEM_STRINGS) {
      return;
    }
    boolean nameFirst = is(NAME, 0) && is(VALUE, 2);
    if (nameFirst || (is(VALUE, 0) && is(NAME, strings - 2))) {
      int name = nameFirst ? 1 : strings - 1;
      int value = nameFirst ? strings - 1 : strings - 3;
      boolean typed = strings == ITEM_STRINGS;
      // Reject an item whose extra string is the name of a type or of a third member.
      if (isValue(stringStarts[value])
          && (!typed || line[Bytes.trimEnd(line, 0, stringStarts[value - 1] - 1) - 1] == '{')) {
        visitItem(
            path, stringStarts[name], stringEnds[name], stringStarts[value], stringEnds[value]);
      }
    }
  }

  private boolean is(Words words, int string) {
    return words.has(line, stringStarts[string], stringEnds[string]);
  }

  private void visitItem(long parent, int nameStart, int nameEnd, int from, int end) {
    nameStarts[visitedDepth] = nameStart;
    nameEnds[visitedDepth] = nameEnd;
    visitor.value(parent * 31 + Bytes.hash(line, nameStart, nameEnd), line, from, end);
  }

  private boolean skipArray(int outer) {
    int depth = outer;
    for (; at < to && depth <= Limits.JSON_DEPTH; at++) {
      byte value = line[at];
      if (value == '"') {
        at = Escapes.closingQuote(line, at + 1, to);
      } else if (value == '[' || value == '{') {
        depth++;
      } else if ((value == ']' || value == '}') && --depth == outer) {
        at++;
        return true;
      }
    }
    return false;
  }

  /** Moves to the next byte that is not blank and returns it, or -1 at the end. */
  private int next() {
    at = Bytes.skipBlanks(line, at, to);
    return at < to ? line[at] : -1;
  }
}
