package io.rankcache.trace.internal.format.log;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.parse.CacheStatus;
import io.rankcache.trace.internal.parse.Emitter;

/** Squid's native log: {@code time elapsed client RESULT/status size method URL}, and more. */
public final class SquidParser extends HttpLogParser {
  private static final int RESULT = 3;
  private static final int SIZE = 4;
  private static final int METHOD = 5;
  private static final int URL = 6;

  private final int[] starts = new int[URL + 1];
  private final int[] ends = new int[URL + 1];

  public SquidParser(ReadOptions settings) {
    super("squid", settings);
  }

  @Override
  public void parse(byte[] line, int from, int to, Emitter out) {
    request.clear();
    int at = from;
    for (int field = 0; field <= URL; field++) {
      starts[field] = Bytes.skipBlanks(line, at, to);
      at = Bytes.find(line, starts[field], to, ' ');
      ends[field] = at;
    }
    ends[URL] = urlEnd(line, ends[URL], to);
    int slash = Bytes.find(line, starts[RESULT], ends[RESULT], '/');
    request.sent = Bytes.digits(line, starts[SIZE], ends[SIZE]);
    if (request.sent < 0
        || !Bytes.isDigit(line[starts[0]])
        || !Bytes.isLetter(line[starts[RESULT]])
        || !request.status(line, slash + 1, ends[RESULT])
        || ends[URL] == to // Fields follow the URL, unless the line was cut within it.
        || Bytes.startsWith(line, starts[URL], to, "error:")) {
      out.skipped();
      return;
    }
    request.time = times.parse(line, starts[0], ends[0]);
    request.method(starts[METHOD], ends[METHOD]);
    request.target(starts[URL], ends[URL]);
    if (request.report(line, out)) {
      out.verdict(CacheStatus.ofResult(line, starts[RESULT], slash));
      if (line[ends[URL] - 1] == '?') {
        out.warn(
            "stripped",
            "Squid left the queries out of this log, so URLs that differ only in their query count"
                + " as one object; set strip_query_terms off to tell them apart.");
      }
    }
  }

  /**
   * A URL can hold spaces, so it ends two fields before the hierarchy code, as in {@code -
   * HIER_DIRECT/peer}. Returns {@code to} if it runs into another line's result.
   */
  private static int urlEnd(byte[] line, int firstSpace, int to) {
    int end = firstSpace;
    while (end < to) {
      int userEnd = Bytes.find(line, Bytes.skipBlanks(line, end, to), to, ' ');
      int code = Bytes.skipBlanks(line, userEnd, to);
      int at = code;
      while (at < to && (line[at] == '_' || (line[at] >= 'A' && line[at] <= 'Z'))) {
        at++;
      }
      if (at - code >= "NONE".length() && at < to && line[at] == '/') {
        return Bytes.startsWith(line, code, to, "TCP_") ? to : end;
      }
      end = userEnd;
    }
    return firstSpace;
  }
}
