package io.rankcache.trace.internal.format;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.format.fields.FieldSampler;
import io.rankcache.trace.internal.format.fields.JsonScanner;
import io.rankcache.trace.internal.format.fields.NamedFieldParser;
import io.rankcache.trace.internal.format.table.TableShape;
import io.rankcache.trace.internal.format.table.Tables;
import io.rankcache.trace.internal.format.wrapper.JsonWrapper;
import io.rankcache.trace.internal.format.wrapper.PrefixWrapper;
import io.rankcache.trace.internal.format.wrapper.TableWrapper;
import io.rankcache.trace.internal.format.wrapper.Wrapper;
import io.rankcache.trace.internal.parse.Excerpts;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.parse.ReadOption;
import io.rankcache.trace.internal.roles.RoleAdvice;
import java.util.Objects;
import java.util.regex.Pattern;

/** Says why a text fits no format, and which options would read it. */
public final class Refusals {
  /** These find a date or a Unix time, and a URL, in a line with an unknown separator. */
  private static final Pattern TIME =
      Pattern.compile(
          "(?<![\\w/=.-])(1\\d{9}(\\d{3})?|20\\d\\d-\\d\\d-\\d\\d[T ]\\d\\d:)(?![\\d/-]{3})");

  private static final Pattern URL_INSIDE = Pattern.compile("[^\\w/=?&:.%-](https?://|/\\w)");

  private Refusals() {}

  public static TraceException unrecognised(Head head, ReadOptions settings) {
    if (!RoleAdvice.hasTargets(FieldSampler.of(head, new JsonScanner(), name -> true).sample())) {
      for (Wrapper wrapper : JsonWrapper.candidates(head)) {
        if (wrapper.evident() && !wrapper.inner().lines().isEmpty()) {
          return unrecognised(wrapper.inner(), settings);
        }
      }
    }
    TraceException ofFields = NamedFieldParser.refusal(head, settings);
    if (ofFields != null) {
      return ofFields;
    }
    for (Wrapper wrapper : TableWrapper.candidates(head)) {
      if (wrapper.evident() && !wrapper.inner().lines().isEmpty()) {
        return Objects.requireNonNullElse(
            NamedFieldParser.refusal(wrapper.inner(), settings),
            unknown(
                wrapper.inner(), "describe its lines with " + ReadOption.LOG_FORMAT.in(settings)));
      }
    }
    Head lines =
        PrefixWrapper.known(head).stream()
            .map(Wrapper::inner)
            .filter(inner -> !inner.lines().isEmpty())
            .findFirst()
            .orElse(head);
    TableShape shape = TableShape.byRows(lines, true);
    String options =
        shape == null ? "" : RoleAdvice.options(head.name(), shape.sample(lines), settings);
    if (!options.isEmpty()) {
      return unknown(
          head,
          "if it is an access log, going by its values give %s, and %s for any sizes; or describe its lines with %s"
              .formatted(
                  options,
                  ReadOption.SIZE_COLUMN.in(settings),
                  ReadOption.LOG_FORMAT.in(settings)));
    }
    String advice =
        "for an access log give "
            + ReadOption.LOG_FORMAT.in(settings)
            + ", for a table "
            + ReadOption.KEY_COLUMN.in(settings);
    return unknown(
        head,
        hasTimesAndUrls(head)
            ? advice
            : advice
                + ", and if each whole line is a key "
                + ReadOption.FORMAT.in(settings, "keys"));
  }

  private static TraceException unknown(Head head, String advice) {
    Head.Line first = head.lines().get(0);
    return new TraceException(
        "%s is in no known format (line %s is '%s'); %s"
            .formatted(head.name(), first.number(), Excerpts.of(head.text(first)), advice));
  }

  /** Whether the lines clearly have several fields, so that a whole line must not be a key. */
  static boolean isStructured(Head head) {
    TableShape shape = TableShape.byRows(head, true);
    return (shape != null && Tables.isStructured(shape, head))
        || hasTimesAndUrls(head)
        || NamedFieldParser.arePairsWithUrls(head);
  }

  /** Whether most lines contain a time and a URL, whatever the separator is. */
  static boolean hasTimesAndUrls(Head head) {
    return head.contains('/')
        && head.count(
                    text ->
                        !text.startsWith("/")
                            && !text.startsWith("http")
                            && TIME.matcher(text).find()
                            && URL_INSIDE.matcher(text).find())
                * 2
            > head.lines().size();
  }
}
