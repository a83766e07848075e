package io.rankcache.trace.internal.format.log;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.parse.Emitter;

/** The logs of AWS load balancers. A Classic Load Balancer's lines lack the leading type field. */
public final class AlbParser extends HttpLogParser {
  private static final int STATUS = 7;
  private static final int SENT = 10;

  public AlbParser(ReadOptions settings) {
    super("alb", settings);
  }

  @Override
  public void parse(byte[] line, int from, int to, Emitter out) {
    request.clear();
    int at = Bytes.isDigit(line[from]) ? from : Bytes.find(line, from, to, ' ') + 1;
    boolean valid = at + 20 < to && line[at + 4] == '-' && line[at + 10] == 'T';
    for (int field = 0; valid && field <= SENT; field++) {
      int end = Bytes.find(line, at, to, ' ');
      valid = end + 1 < to;
      if (field == 0) {
        request.time = times.parse(line, at, end);
      } else if (field == STATUS) {
        valid &= request.status(line, at, end);
      } else if (field == SENT) {
        request.sent = Bytes.digits(line, at, end);
        valid &= isSize(line, at, end);
      }
      at = end + 1;
    }
    int end = valid && line[at] == '"' ? closingQuote(line, at + 1, to) : to;
    if (end < to && request.requestLine(line, at + 1, end)) {
      request.report(line, out);
    } else {
      out.skipped();
    }
  }

  /** The request's closing quote: the one before the user agent's, or at the end of the line. */
  private static int closingQuote(byte[] line, int from, int to) {
    int end = Bytes.trimEnd(line, from, to);
    int quote = Bytes.find(line, from, to, '"');
    while (quote + 1 < end && !Bytes.startsWith(line, quote, to, "\" \"")) {
      quote = Bytes.find(line, quote + 1, to, '"');
    }
    return quote;
  }
}
