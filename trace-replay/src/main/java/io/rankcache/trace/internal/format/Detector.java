package io.rankcache.trace.internal.format;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.format.cache.ArcParser;
import io.rankcache.trace.internal.format.cache.KeysParser;
import io.rankcache.trace.internal.format.fields.NamedFieldParser;
import io.rankcache.trace.internal.format.log.CombinedParser;
import io.rankcache.trace.internal.format.log.LayoutParser;
import io.rankcache.trace.internal.format.log.LogLayout;
import io.rankcache.trace.internal.format.log.W3cParser;
import io.rankcache.trace.internal.format.table.TableShape;
import io.rankcache.trace.internal.format.table.Tables;
import io.rankcache.trace.internal.format.wrapper.JsonWrapper;
import io.rankcache.trace.internal.format.wrapper.PrefixWrapper;
import io.rankcache.trace.internal.format.wrapper.TableWrapper;
import io.rankcache.trace.internal.format.wrapper.Wrapper;
import io.rankcache.trace.internal.io.Limits;
import io.rankcache.trace.internal.parse.Field;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.parse.KeyLines;
import io.rankcache.trace.internal.parse.LineParser;
import io.rankcache.trace.internal.parse.SourceCounts;
import io.rankcache.trace.internal.parse.SourceFormat;
import io.rankcache.trace.internal.roles.FieldSample;
import io.rankcache.trace.internal.roles.RoleAdvice;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells which format a text is in, from its first lines. Wrappers come off first, and the lines
 * within go through detection again. The formats are tried from those with the most distinctive
 * lines down to plain keys.
 */
public final class Detector {
  private static final int QUICK_TRIAL = 8;

  private final Head head;
  private final ReadOptions settings;

  /** The number of wrappers that have come off. */
  private final int depth;

  /** The first complaint about an option from a format that then did not apply. */
  private @Nullable TraceException complaint;

  private Detector(Head head, ReadOptions settings, int depth) {
    this.head = head;
    this.settings = settings;
    this.depth = depth;
  }

  /**
   * A parser for the text that begins with these lines, or null if they fit no format.
   *
   * @throws TraceException if they have fields whose roles are in doubt
   */
  public static @Nullable LineParser parser(Head head, ReadOptions settings) {
    return new Detector(head, settings, 0).parser();
  }

  private @Nullable LineParser parser() {
    boolean told = settings.format().isPresent() || settings.logFormat().isPresent();
    LineParser parser =
        !told && settings.columns().isEmpty() && depth == 0 ? KeysParser.ifNumbers(head) : null;
    if (parser == null) {
      parser = unwrap(JsonWrapper.candidates(head));
    }
    return parser != null ? parser : told ? told() : detect();
  }

  private @Nullable LineParser told() {
    // A layout's first variable would take a prefix for part of its value.
    LineParser parser = settings.logFormat().isEmpty() ? null : unwrap(PrefixWrapper.known(head));
    if (parser != null) {
      return parser;
    }
    LineParser direct = asTold(head);
    boolean fits = direct != null && usable(head.trial(direct, FieldSample.ROWS)) > 0;
    // A first line that does not fit may be the header of a table that has logs in its cells.
    if (direct == null || !fits || head.trial(direct, 1).skipped() > 0) {
      parser = unwrap(TableWrapper.candidates(head));
    }
    if (parser == null && !fits) {
      parser = behindAnyPrefix();
    }
    if (parser != null || direct == null) {
      return parser;
    }
    return timed(Objects.requireNonNull(asTold(head)));
  }

  private @Nullable LineParser asTold(Head lines) {
    String layout = settings.logFormat().orElse(null);
    return layout != null
        ? new LayoutParser(LogLayout.parse(layout, settings), settings)
        : TextFormat.of(settings.format().orElseThrow()).parser(lines, settings);
  }

  private @Nullable LineParser detect() {
    int lines = head.lines().size();
    LineParser parser = selfEvident(head, QUICK_TRIAL, Math.min(lines, QUICK_TRIAL) / 2 + 1);
    // A first line that does not fit may be the header of a table that has logs in its cells.
    if (parser != null && head.trial(parser, 1).skipped() == 0) {
      return timed(afresh(parser));
    }
    if (W3cParser.fits(head)) {
      return new W3cParser(head, settings);
    }
    parser = unwrap(PrefixWrapper.known(head));
    TableShape table =
        parser != null ? null : TableShape.byHeader(head, settings.columns().values());
    // The lines of a log would bring spaces or quotes into a table.
    boolean mayHoldLines = head.contains(' ') || head.contains('"');
    if (parser == null && mayHoldLines && !hasNumberedColumns()) {
      parser = unwrap(TableWrapper.candidates(head));
    }
    if (parser != null || table != null) {
      return parser != null ? parser : Tables.parser(Objects.requireNonNull(table), head, settings);
    }
    boolean keys = depth == 0 && KeyLines.fit(head);
    if (keys && settings.columns().isEmpty() && !head.containsAny(" \t,;|{\"")) {
      // With nothing to separate fields, none of the slower trials below could succeed.
      return Refusals.hasTimesAndUrls(head) ? null : KeysParser.guessed(head);
    }
    parser = selfEvident(head, lines, keys ? lines / 10 + 1 : 1);
    if (parser != null) {
      return timed(afresh(parser));
    }
    parser = behindAnyPrefix();
    return parser != null ? parser : guess(keys);
  }

  /** The formats that leave no mark of their own. */
  private @Nullable LineParser guess(boolean keys) {
    if (complaint != null) {
      throw complaint;
    }
    boolean columns = !settings.columns().isEmpty();
    CombinedParser combined = new CombinedParser(head, settings);
    // A quiet day's log may hold only malformed requests. With good ones, it is in another layout.
    if (!keys
        && depth == 0
        && !columns
        && combined.resembles(head)
        && head.count(text -> text.contains("\"GET /")) == 0) {
      return combined;
    }
    if (depth > 0 && !columns) {
      return null;
    }
    if (!columns && ArcParser.fits(head)) {
      return new ArcParser();
    }
    TableShape table = NamedFieldParser.isJson(head) ? null : TableShape.byRows(head, columns);
    if (!columns && TableWrapper.candidates(head).stream().anyMatch(Wrapper::evident)) {
      return null;
    }
    if (table != null) {
      return Tables.parser(table, head, settings);
    }
    return keys && !Refusals.isStructured(head) ? KeysParser.guessed(head) : null;
  }

  private boolean hasNumberedColumns() {
    return settings.columns().values().stream()
        .anyMatch(name -> name.chars().allMatch(Character::isDigit));
  }

  /** The self-evident format that fits most of the first lines, if it fits enough of them. */
  private @Nullable LineParser selfEvident(Head text, int lines, int enough) {
    LineParser best = null;
    long most = 0;
    for (TextFormat format : TextFormat.values()) {
      if (most + most / 4 < Math.min(lines, text.lines().size()) && format.isWorthTrying(text)) {
        try {
          LineParser parser = format.parser(text, settings);
          long fitting = parser == null ? 0 : usable(text.trial(parser, lines));
          if (fitting >= enough && fitting > most + most / 4) {
            best = parser;
            most = fitting;
          }
        } catch (TraceException e) {
          complaint = complaint == null ? e : complaint;
        }
      }
    }
    return best;
  }

  /** Gives lines that name their fields, but no time, the time of their prefix. */
  private LineParser timed(LineParser parser) {
    Map<String, String> fields = parser.format().fields();
    boolean namesFields = parser instanceof NamedFieldParser;
    return namesFields && !fields.containsKey(Field.TIME.role())
        ? PrefixWrapper.timing(parser, head)
        : parser;
  }

  /**
   * A parser that is ready for the first line. Only those of named fields recall the row before.
   */
  private static LineParser afresh(LineParser tried) {
    return tried instanceof NamedFieldParser named ? named.restarted() : tried;
  }

  /** The parser for the first wrapper that has a log within, or null. */
  private @Nullable LineParser unwrap(List<Wrapper> wrappers) {
    for (Wrapper wrapper : wrappers) {
      Head inner = wrapper.inner();
      try {
        LineParser parser =
            depth == Limits.WRAPPERS || inner.lines().isEmpty()
                ? null
                : new Detector(inner, settings, depth + 1).parser();
        SourceCounts trial = parser == null ? null : inner.trial(parser, Integer.MAX_VALUE);
        if (parser != null && trial != null && isTheLog(wrapper, parser.format(), trial)) {
          return wrapper
              .around()
              .wrap(
                  Objects.requireNonNull(new Detector(inner, settings, depth + 1).parser()),
                  trial.hasTimes());
        }
      } catch (TraceException e) {
        complaint =
            complaint == null
                    && wrapper.evident()
                    && (NamedFieldParser.isJson(inner) || !hasOwnRequests())
                ? e
                : complaint;
      }
    }
    return null;
  }

  /**
   * Whether the lines within are the log, as opposed to a remark beside the wrapper's own fields.
   */
  private boolean isTheLog(Wrapper wrapper, SourceFormat format, SourceCounts trial) {
    long usable = usable(trial);
    boolean most = usable * 2 >= wrapper.inner().lines().size();
    if (usable == 0 || (!most && !wrapper.evident())) {
      return false;
    }
    boolean whole =
        format.hasColumns()
            ? format.fields().containsKey(Field.STATUS.role())
            : settings.columns().isEmpty();
    return (most && whole) ? (format.hasColumns() || !addsSite(trial)) : !hasOwnRequests();
  }

  /** Whether the wrapper's fields have all that the lines within do, and the site as well. */
  private boolean addsSite(SourceCounts within) {
    LineParser own = ownParser();
    if (own == null || !RoleAdvice.includeSite(own.format().fields())) {
      return false;
    }
    SourceCounts trial = head.trial(own, Integer.MAX_VALUE);
    return trial.requests() == within.requests()
        && trial.realVerdicts() >= within.realVerdicts()
        && (own.format().fields().containsKey(Field.QUERY.role())
            || hasQueries(trial) == hasQueries(within));
  }

  private static boolean hasQueries(SourceCounts trial) {
    return trial.firstRequests().stream().anyMatch(request -> request.key().contains("?"));
  }

  /** Whether the text is an access log as it stands, or has the fields that the user named. */
  private boolean hasOwnRequests() {
    LineParser parser = ownParser();
    return parser != null && (parser.format().accessLog() || !settings.columns().isEmpty());
  }

  /** The parser for the text's own fields, as JSON or a table, or null. */
  private @Nullable LineParser ownParser() {
    if (settings.format().isPresent() || settings.logFormat().isPresent()) {
      return null;
    }
    try {
      LineParser parser = NamedFieldParser.json(head, settings);
      TableShape table =
          parser != null || NamedFieldParser.isJson(head) || !PrefixWrapper.known(head).isEmpty()
              ? null
              : TableShape.byHeader(head, settings.columns().values());
      return table == null ? parser : Tables.parser(table, head, settings);
    } catch (TraceException e) {
      return null;
    }
  }

  /**
   * A format with fixed places for its fields, behind the fewest words that make most lines fit.
   */
  private @Nullable LineParser behindAnyPrefix() {
    boolean told = settings.format().isPresent() || settings.logFormat().isPresent();
    for (int words = 1; words <= PrefixWrapper.MOST_WORDS; words++) {
      Wrapper wrapper = PrefixWrapper.guess(head, words);
      Head inner = wrapper.inner();
      if (inner.lines().size() * 2 < Math.min(FieldSample.ROWS, head.lines().size())) {
        break;
      }
      LineParser parser =
          told
              ? asTold(inner)
              : W3cParser.fits(inner)
                  ? new W3cParser(inner, settings)
                  : selfEvident(inner, QUICK_TRIAL * 2, 1);
      SourceCounts trial = parser == null ? null : inner.trial(parser, FieldSample.ROWS);
      if (parser != null && trial != null && usable(trial) > trial.skipped()) {
        return wrapper
            .around()
            .wrap(
                told
                    ? Objects.requireNonNull(asTold(inner))
                    : parser instanceof W3cParser ? new W3cParser(inner, settings) : afresh(parser),
                trial.hasTimes());
      }
    }
    return null;
  }

  private static long usable(SourceCounts trial) {
    return trial.requests() + trial.filtered();
  }
}
