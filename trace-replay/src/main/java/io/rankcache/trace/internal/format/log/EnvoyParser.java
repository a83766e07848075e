package io.rankcache.trace.internal.format.log;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.parse.Emitter;

/**
 * The default text log of Envoy and Istio: {@code [time] "request" status flags received sent
 * duration upstream-time "forwarded-for" "agent" "id" "authority"}, and more. Istio puts details of
 * the response between the flags and the counts.
 */
public final class EnvoyParser extends HttpLogParser {
  private static final int MOST_DETAILS = 8;
  private static final int QUOTED_BEFORE_AUTHORITY = 3;

  public EnvoyParser(ReadOptions settings) {
    super("envoy", settings);
  }

  @Override
  public void parse(byte[] line, int from, int to, Emitter out) {
    request.clear();
    int open = Bytes.find(line, from, to, '[');
    while (open < to && !(open + 12 < to && line[open + 5] == '-' && line[open + 11] == 'T')) {
      open = Bytes.find(line, open + 1, to, '[');
    }
    int close = Bytes.find(line, open, to, ']');
    int end =
        Bytes.startsWith(line, close, to, "] \"") ? quoteBeforeStatus(line, close + 3, to) : to;
    int statusEnd = Bytes.skipDigits(line, end + 2, to);
    int quoted = end == to ? -1 : readCounts(line, statusEnd + 1, to);
    if (quoted < 0
        || !request.status(line, end + 2, statusEnd)
        || !readAuthority(line, quoted, to)
        || !request.requestLine(line, close + 3, end)) {
      out.skipped();
      return;
    }
    request.time = times.parse(line, open + 1, close);
    request.report(line, out);
  }

  private static int quoteBeforeStatus(byte[] line, int from, int to) {
    int quote = Bytes.find(line, from, to, '"');
    while (quote < to
        && !(quote + 2 < to && line[quote + 1] == ' ' && Bytes.isDigit(line[quote + 2]))) {
      quote = Bytes.find(line, quote + 1, to, '"');
    }
    return quote;
  }

  /**
   * Finds the four numbers after the flags, sets the size, and returns where the next field starts.
   */
  private int readCounts(byte[] line, int flags, int to) {
    if (flags >= to || Bytes.isDigit(line[flags])) {
      return -1;
    }
    int at = flags;
    for (int detail = 0; detail < MOST_DETAILS && at < to; detail++) {
      at = Bytes.find(line, line[at] == '"' ? Bytes.find(line, at + 1, to, '"') : at, to, ' ') + 1;
      int sent = Bytes.skipDigits(line, at, to) + 1;
      int duration = Bytes.skipDigits(line, sent, to) + 1;
      int upstream = Bytes.find(line, duration, to, ' ') + 1;
      int quoted = Bytes.find(line, upstream, to, ' ') + 1;
      if (quoted < to
          && sent > at + 1
          && line[sent - 1] == ' '
          && line[duration - 1] == ' '
          && line[quoted] == '"') {
        request.sent = Bytes.digits(line, sent, duration - 1);
        return request.sent < 0 ? -1 : quoted;
      }
    }
    return -1;
  }

  /** Envoy does not escape a quote in a header, so a field ends only where the next begins. */
  private boolean readAuthority(byte[] line, int from, int to) {
    int quote = from;
    for (int field = 0; field < QUOTED_BEFORE_AUTHORITY && quote < to; field++) {
      do {
        quote = Bytes.find(line, quote + 1, to, '"');
      } while (quote < to && !Bytes.startsWith(line, quote, to, "\" \""));
      quote += 2;
    }
    int end = Bytes.find(line, quote + 1, to, '"');
    request.host(quote + 1, end);
    return end < to;
  }
}
