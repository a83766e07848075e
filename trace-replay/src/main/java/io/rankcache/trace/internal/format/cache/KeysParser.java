package io.rankcache.trace.internal.format.cache;

import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.keys.SizeEvidence;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.parse.KeyLines;
import io.rankcache.trace.internal.parse.LineParser;
import io.rankcache.trace.internal.parse.ReadOption;
import io.rankcache.trace.internal.parse.SourceFormat;
import org.jspecify.annotations.Nullable;

/** One key a line; and LIRS traces, which are numbers with {@code *} lines among them. */
public final class KeysParser implements LineParser {
  private final String format;
  private final boolean ignoresStars;
  private boolean inPreamble = true;
  private boolean spaced;

  public KeysParser(String format, boolean ignoresStars) {
    this.format = format;
    this.ignoresStars = ignoresStars;
  }

  /** A parser if every line is a number or a star. Stars are ignored even if none was seen yet. */
  public static @Nullable LineParser ifNumbers(Head head) {
    byte[] bytes = head.bytes();
    boolean stars = false;
    boolean numbers = false;
    for (Head.Line line : head.lines()) {
      int to = Bytes.trimEnd(bytes, line.from(), line.to());
      if (isStar(bytes, line.from(), to)) {
        stars = true;
      } else if (Bytes.skipDigits(bytes, line.from(), to) == to) {
        numbers = true;
      } else {
        return null;
      }
    }
    return numbers ? new KeysParser(stars ? "lirs" : "keys", true) : null;
  }

  /** A parser for lines that {@link KeyLines#fit}, which warns if they may be several fields. */
  public static LineParser guessed(Head head) {
    KeysParser parser = new KeysParser("keys", false);
    parser.spaced = KeyLines.haveSpaces(head);
    return parser;
  }

  @Override
  public SourceFormat format() {
    return SourceFormat.plain(format);
  }

  @Override
  public void startMidway() {
    inPreamble = false;
  }

  @Override
  public void parse(byte[] line, int from, int to, Emitter out) {
    long number = Bytes.digits(line, from, to);
    if (number > 0 && line[from] != '0') {
      inPreamble = false;
      out.request(number, Emitter.NO_TIME, SizeEvidence.NONE);
    } else {
      parseText(line, from, to, out);
    }
  }

  @Override
  public void finish(Emitter out) {
    if (spaced) {
      out.warn(
          "spaces",
          "Each line of %s was taken for one key, spaces and all; %s picks one of its words, and %s confirms it."
              .formatted(
                  out.counts().name(),
                  ReadOption.KEY_COLUMN.in(out.options()),
                  ReadOption.FORMAT.in(out.options(), "keys")));
    }
  }

  private void parseText(byte[] line, int from, int to, Emitter out) {
    if ((inPreamble && Bytes.startsWith(line, from, to, "# "))
        || (ignoresStars && isStar(line, from, Bytes.trimEnd(line, from, to)))) {
      return;
    }
    inPreamble = false;
    if (Bytes.hasBinary(line, from, to)
        || (format.equals("lirs") && !Bytes.isDigit(line[from]) && line[from] != '-')) {
      out.skipped();
    } else {
      out.request(line, from, to, Emitter.NO_TIME, SizeEvidence.NONE);
    }
  }

  private static boolean isStar(byte[] line, int from, int to) {
    return to - from == 1 && line[from] == '*';
  }
}
