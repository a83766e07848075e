package io.rankcache.trace.internal.format.log;

import io.rankcache.trace.internal.parse.Hosts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;

/** Looks for a host name in the fields of a combined log that the parser does not read. */
final class SpareWords {
  private static final int BEFORE_TIME = 5;
  private static final int AFTER_REQUEST = 25;

  /** The client's place, counting back from the time: client, ident, user. */
  private static final int CLIENT = 3;

  /** The referrer's place, after the status and the size. */
  private static final int REFERRER = BEFORE_TIME + 2;

  private SpareWords() {}

  /** The words before the time and after the request. A field has the same index in every line. */
  static List<String> of(String line) {
    List<String> words = new ArrayList<>();
    String[] parts = line.split("\"", -1);
    int request = 1;
    while (request < parts.length && !parts[request - 1].endsWith("] ")) {
      request++;
    }
    String start = String.join("", List.of(parts).subList(0, request));
    String[] before =
        start.substring(0, Math.max(0, start.lastIndexOf('['))).strip().split(" ", -1);
    for (int back = 1; back <= BEFORE_TIME; back++) {
      int at = before.length - back;
      // Syslog's host name is not a site. It is followed by a tag, such as "nginx:".
      boolean known = at < 0 || back == CLIENT || (back > 1 && before[at + 1].endsWith(":"));
      words.add(known ? "" : before[at].replace("[", "").replace("]", ""));
    }
    for (int part = request + 1; part < parts.length; part++) {
      boolean quoted = (part - request) % 2 == 0;
      words.addAll(quoted ? List.of(parts[part]) : List.of(parts[part].strip().split(" ", -1)));
    }
    return words;
  }

  /** Whether the same word of most lines is a host name, and not always the same one. */
  static boolean haveSites(List<List<String>> lines) {
    for (int place = 0; place < BEFORE_TIME + AFTER_REQUEST; place++) {
      List<String> names = new ArrayList<>();
      for (List<String> words : lines) {
        String word = place < words.size() ? words.get(place) : "";
        String value = word.contains("?") ? "" : word.substring(word.indexOf('=') + 1);
        if (value.contains(".")
            && (Hosts.isName(value) || (place > REFERRER && Hosts.isOrigin(value)))) {
          names.add(value);
        }
      }
      if (names.size() * 2 > lines.size() && new HashSet<>(names).size() > 1) {
        return true;
      }
    }
    return false;
  }
}
