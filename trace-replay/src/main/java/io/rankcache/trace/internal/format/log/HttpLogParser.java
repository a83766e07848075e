package io.rankcache.trace.internal.format.log;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.parse.HttpRequest;
import io.rankcache.trace.internal.parse.LineParser;
import io.rankcache.trace.internal.parse.SourceFormat;
import io.rankcache.trace.internal.parse.Times;

/** What the parsers of access logs have in common. */
abstract class HttpLogParser implements LineParser {
  private static final int MOST_DIGITS = 18;

  final HttpRequest request;
  final Times times = new Times();
  private final String format;

  HttpLogParser(String format, ReadOptions settings) {
    this.format = format;
    this.request = new HttpRequest(settings);
  }

  @Override
  public SourceFormat format() {
    return new SourceFormat(format, true, true, false);
  }

  /** Whether a field is a count of bytes within the limit, or a dash. */
  static boolean isSize(byte[] line, int from, int to) {
    return Bytes.digits(line, from, to) >= 0 || Bytes.isMissing(line, from, to);
  }

  /**
   * The index of the quote that ends a request: the first that is followed by a status and another
   * field, since not all servers escape quotes in a request. Returns {@code to} if there is none.
   */
  static int requestEnd(byte[] line, int from, int to, boolean sizeFollows) {
    int quote = Bytes.find(line, from, to, '"');
    for (; quote + 6 < to; quote = Bytes.find(line, quote + 1, to, '"')) {
      if (line[quote + 1] == ' '
          && line[quote + 5] == ' '
          && Bytes.digits(line, quote + 2, quote + 5) >= 0) {
        int end = line[quote + 6] == '-' ? quote + 7 : Bytes.skipDigits(line, quote + 6, to);
        if (!sizeFollows
            || (end > quote + 6
                && end <= quote + 6 + MOST_DIGITS
                && (end == to || Bytes.isBlank(line[end])))) {
          return quote;
        }
      }
    }
    return to;
  }
}
