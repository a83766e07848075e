package io.rankcache.trace.internal.format.log;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.parse.Emitter;

/**
 * AWS S3 server access logs: {@code owner bucket [time] client requester id operation key "request"
 * status error sent size}. Lifecycle lines have no request.
 */
public final class S3Parser extends HttpLogParser {
  private static final int FIELDS_BEFORE_KEY = 4;

  public S3Parser(ReadOptions settings) {
    super("s3", settings);
  }

  @Override
  public void parse(byte[] line, int from, int to, Emitter out) {
    request.clear();
    int bucket = Bytes.find(line, from, to, ' ') + 1;
    int open = Bytes.find(line, bucket, to, ' ') + 1;
    int close = open < to && line[open] == '[' ? Bytes.find(line, open, to, ']') : to;
    int at = close + 2;
    int operation = at;
    for (int field = 0; field < FIELDS_BEFORE_KEY && at < to && line[at] != '"'; field++) {
      operation = at;
      at = Bytes.find(line, at, to, ' ') + 1;
    }
    int quote = at > close + 2 ? Bytes.find(line, at, to, '"') : to;
    while (quote < to && line[quote - 1] != ' ') {
      quote = Bytes.find(line, quote + 1, to, '"');
    }
    int end = requestEnd(line, quote + 1, to, false);
    int sent = Bytes.find(line, end + 6, to, ' ') + 1;
    int size = Bytes.find(line, sent, to, ' ') + 1;
    int sizeEnd = Bytes.find(line, size, to, ' ');
    if (size >= to
        || quote == at
        || !isSize(line, sent, size - 1)
        || !isSize(line, size, sizeEnd)
        || !request.requestLine(line, quote + 1, end)) {
      out.skipped();
      return;
    }
    request.host(bucket, open - 1);
    request.operation(line, operation, at - 1);
    request.time = times.parse(line, open + 1, close);
    request.status(line, end + 2, end + 5);
    request.sent = Bytes.digits(line, sent, size - 1);
    request.objectSize = Bytes.digits(line, size, sizeEnd);
    request.report(line, out);
  }
}
