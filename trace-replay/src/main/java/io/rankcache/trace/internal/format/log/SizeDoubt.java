package io.rankcache.trace.internal.format.log;

import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Encodings;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Checks which number is the size when two follow the status in a combined log. Usually the size
 * comes first and a duration second, but some layouts put the bytes received or an upstream's
 * status first. A size differs between objects, and stays the same when an object is requested
 * again.
 */
final class SizeDoubt {
  private final Numbers first = new Numbers();
  private final Numbers second = new Numbers();
  private int lines;
  private int pairs;
  private int equalPairs;
  private int beforeReferrer;

  /** The values seen in one of the two positions. */
  private static final class Numbers {
    final Map<String, Long> byRequest = new HashMap<>();
    final Set<Long> distinct = new HashSet<>();

    /** How often a request came again with another number. */
    int changes;

    void add(String request, long number) {
      Long before = byRequest.put(request, number);
      changes += before != null && before != number ? 1 : 0;
      distinct.add(number);
    }
  }

  /** Takes a line whose request is in this range. Only a GET with status 200 counts. */
  void add(byte[] line, int from, int quote, int to) {
    if (!Bytes.startsWith(line, from, quote, "GET ")
        || !Bytes.startsWith(line, quote, to, "\" 200 ")) {
      return;
    }
    lines++;
    int start = quote + "\" 200 ".length();
    int middle = Bytes.find(line, start, to, ' ');
    int end = Bytes.find(line, middle + 1, to, ' ');
    long one = Math.max(0, Bytes.digits(line, start, middle));
    long other = Bytes.digits(line, middle + 1, end);
    if (other >= 0) {
      String request = Encodings.decode(line, from, quote);
      first.add(request, one);
      second.add(request, other);
      pairs++;
      equalPairs += one == other ? 1 : 0;
      beforeReferrer += Bytes.startsWith(line, end, to, " \"") ? 1 : 0;
    }
  }

  /** Whether the second number could be the size, and the values do not show that the first is. */
  boolean exists() {
    boolean secondVaries =
        second.distinct.size() > 1 && second.distinct.size() * 2 >= second.byRequest.size();
    if (pairs * 2 <= lines || equalPairs == pairs || !secondVaries) {
      return false;
    }
    return first.changes == second.changes
        ? first.distinct.size() == 1 || beforeReferrer == pairs
        : first.changes > second.changes;
  }
}
