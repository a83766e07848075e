package io.rankcache.trace.internal.parse;

import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Encodings;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/** Tells a list of keys from other text. Any line could be a key, so this goes by likelihood. */
public final class KeyLines {
  /** A line of /etc/passwd, a setting, or a Chinese or Japanese sentence, which has no spaces. */
  private static final Pattern STATEMENT =
      Pattern.compile(
          "[\\w.$-]+:[x*!]?:\\d+:.*|[A-Za-z_][\\w.-]*=.*|\\[[\\w .-]+]|.*[\\u3002\\uff01\\uff1f]");

  /** A line of YAML, settings, a list or a program, among short phrases. */
  private static final Pattern STRUCTURE =
      Pattern.compile("\\s++\\D.*|[-*#] .*|[\\w.-]+(:| =)( .*)?");

  private KeyLines() {}

  /** Whether most lines have several words. */
  public static boolean haveSpaces(Head head) {
    return head.count(text -> words(text.strip()) > 1 && !text.strip().startsWith("# ")) * 2
        > head.lines().size();
  }

  /**
   * Whether the lines look like keys, as opposed to prose, markup, code or a log of another kind.
   * Most must be one word or a path; or all must be short phrases, of which some repeat. Lines that
   * read as statements must repeat too.
   */
  public static boolean fit(Head head) {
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
    if (distinct.size() == lines && lines > 2 && mostly(head, STATEMENT)) {
      return false;
    }
    return plain * 10 >= lines * 8
        || (phrases == lines && distinct.size() * 10 <= lines * 9 && !mostly(head, STRUCTURE));
  }

  private static boolean mostly(Head head, Pattern pattern) {
    return head.count(pattern.asMatchPredicate()) * 2 > head.lines().size();
  }

  /** Whether the lines are Base64, use nearly all punctuation, or are mostly broken UTF-8. */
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
}
