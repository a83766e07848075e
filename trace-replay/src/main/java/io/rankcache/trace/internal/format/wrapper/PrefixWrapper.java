package io.rankcache.trace.internal.format.wrapper;

import io.rankcache.trace.internal.io.ByteBuilder;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.parse.LineParser;
import io.rankcache.trace.internal.parse.SourceFormat;
import io.rankcache.trace.internal.parse.Times;
import io.rankcache.trace.internal.roles.FieldSample;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A log with a prefix of a fixed number of words on each line, as added by syslog, a container
 * runtime or a timestamping tool.
 */
public final class PrefixWrapper implements LineParser {
  /** The longest prefix that is guessed at. */
  public static final int MOST_WORDS = 12;

  private static final int LINES_TRIED = 40;

  /** The prefixes of old and new syslog, container runtimes, Docker Compose and kubectl. */
  private static final Pattern KNOWN =
      Pattern.compile(
          "(<\\d{1,3}>)?([A-Z][a-z]{2} [ \\d]?\\d [\\d:.]{8,15}|\\d{4}-[\\d-]{5}T\\S++) (\\S++ )?[^\\s:=]++: "
              + "|(\\d++ )?<\\d{1,3}>1 (\\S++ ){5}(-|(\\[[^]]*+]){1,9}) "
              + "|\\d{4}-[\\d-]{5}T\\S++ std(out|err) [FP] "
              + "|[\\w.-]++ ++\\| |\\[pod/\\S++ ");

  /** Syslog's old form has no year. Any serves, since only the time between requests matters. */
  private static final byte[] SOME_YEAR = {' ', '2', '0', '0', '1'};

  private static final int SYSLOG_TIME = "Mar  3 10:00:00".length();

  private final LineParser inner;
  private final int words;
  private final boolean givesTimes;
  private final Times times = new Times();
  private final ByteBuilder dated = new ByteBuilder();

  private PrefixWrapper(LineParser inner, int words, boolean givesTimes) {
    this.inner = inner;
    this.words = words;
    this.givesTimes = givesTimes;
  }

  /** The well-known prefix that most lines have, if there is one. */
  public static List<Wrapper> known(Head head) {
    if (!head.contains(' ')) {
      return List.of();
    }
    List<Integer> counts =
        head.lines().stream()
            .limit(LINES_TRIED)
            .map(line -> KNOWN.matcher(head.text(line)))
            .filter(Matcher::lookingAt)
            .map(prefix -> prefix.group().strip().split("\\s+", -1).length)
            .sorted()
            .toList();
    return counts.size() * 2 > Math.min(LINES_TRIED, head.lines().size())
        ? List.of(of(head, counts.get(counts.size() / 2), true))
        : List.of();
  }

  /** A wrapper that drops this many words from each line, whatever they are. */
  public static Wrapper guess(Head head, int words) {
    return of(head, words, false);
  }

  /** If most lines begin with a timestamp, wraps the parser to use it for requests with no time. */
  public static LineParser timing(LineParser parser, Head head) {
    PrefixWrapper timing = new PrefixWrapper(parser, 0, true);
    return timing.findsTimes(head) ? timing : parser;
  }

  private static Wrapper of(Head head, int words, boolean evident) {
    Head inner = new Head(head.name());
    for (Head.Line line :
        head.lines()
            .subList(
                0,
                evident ? head.lines().size() : Math.min(FieldSample.ROWS, head.lines().size()))) {
      int start = skipWords(head.bytes(), line.from(), line.to(), words);
      if (start < line.to()) {
        inner.add(head.bytes(), start, line.to(), line.number());
      }
    }
    return new Wrapper(
        inner,
        evident,
        (parser, timed) -> {
          PrefixWrapper timing = new PrefixWrapper(parser, words, true);
          return !timed && timing.findsTimes(head)
              ? timing
              : new PrefixWrapper(parser, words, false);
        });
  }

  private boolean findsTimes(Head head) {
    long timed =
        head.lines().stream()
            .limit(LINES_TRIED)
            .filter(line -> leadingTime(head.bytes(), line.from(), line.to()) != Times.NONE)
            .count();
    return timed * 2 > Math.min(LINES_TRIED, head.lines().size());
  }

  private static int skipWords(byte[] line, int from, int to, int words) {
    int at = from;
    for (int word = 0; word < words; word++) {
      at = Bytes.skipBlanks(line, wordEnd(line, Bytes.skipBlanks(line, at, to), to), to);
    }
    return at;
  }

  private static int wordEnd(byte[] line, int from, int to) {
    return Bytes.find(line, from, Bytes.find(line, from, to, ' '), '\t');
  }

  private long leadingTime(byte[] line, int from, int to) {
    // Syslog may begin with the message's length, its <priority> and a version.
    int length = Bytes.skipDigits(line, from, to);
    int start = Bytes.startsWith(line, length, to, " <") ? length + 1 : from;
    start = line[start] == '<' ? Math.min(to, Bytes.skipDigits(line, start + 1, to) + 1) : start;
    start += Bytes.startsWith(line, start, to, "1 ") ? 2 : 0;
    if (start + SYSLOG_TIME < to
        && Bytes.isLetter(line[start])
        && line[start + 3] == ' '
        && line[start + 9] == ':') {
      dated
          .truncate(0)
          .append(line, start, start + SYSLOG_TIME)
          .append(SOME_YEAR, 0, SOME_YEAR.length);
      return times.parse(dated.bytes(), 0, dated.length());
    }
    int end = wordEnd(line, start, to);
    if (end + 3 < to && Bytes.isDigit(line[end + 1]) && line[end + 3] == ':') {
      end = wordEnd(line, end + 1, to);
    }
    long time =
        end > start
                && (Bytes.isDigit(line[start]) || line[start] == '[')
                && !isAddress(line, start, end)
            ? times.parse(line, start, end)
            : Times.NONE;
    return time > Times.CALENDAR ? time : Times.NONE;
  }

  /** A client's address, such as 10.1.20.5, would otherwise pass for a date. */
  private static boolean isAddress(byte[] line, int from, int to) {
    int second = Bytes.find(line, Bytes.find(line, from, to, '.') + 1, to, '.');
    return Bytes.find(line, second + 1, to, '.') < to;
  }

  @Override
  public SourceFormat format() {
    return inner.format();
  }

  @Override
  public boolean isSplittable() {
    return inner.isSplittable();
  }

  @Override
  public void startMidway() {
    inner.startMidway();
  }

  @Override
  public void parse(byte[] line, int from, int to, Emitter out) {
    int start = skipWords(line, from, to, words);
    if (givesTimes) {
      out.wrapperTime(leadingTime(line, from, to));
    }
    if (start < to) {
      inner.parse(line, start, to, out);
    } else {
      out.skipped();
    }
  }

  @Override
  public void finish(Emitter out) {
    inner.finish(out);
  }
}
