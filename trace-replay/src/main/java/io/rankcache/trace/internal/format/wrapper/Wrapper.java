package io.rankcache.trace.internal.format.wrapper;

import io.rankcache.trace.internal.parse.Field;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.parse.LineParser;
import io.rankcache.trace.internal.roles.Columns;
import io.rankcache.trace.internal.roles.FieldNames;
import io.rankcache.trace.internal.roles.FieldSample;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A candidate for how a log's lines are wrapped: in a prefix, a JSON field or a table's column.
 *
 * @param inner the first lines without the wrapping
 * @param evident whether the wrapping is a well-known one, and not a guess
 */
public record Wrapper(Head inner, boolean evident, Around around) {
  /** Makes the source's parser from one for the inner lines. */
  public interface Around {
    /** If {@code timed} is false, the inner lines have no times and take the wrapper's. */
    LineParser wrap(LineParser inner, boolean timed);
  }

  /** What shippers and exports call the field that holds the whole line, the likeliest first. */
  static final List<String> LINE_FIELDS =
      List.of(
          "log",
          "message",
          "textpayload",
          "raw",
          "original",
          "line",
          "msg",
          "body",
          "content",
          "text");

  private static final Pattern URL_INSIDE = Pattern.compile("[\\s\"=](/|https?://)");
  private static final int MOST_FIELDS = 4;

  /** The columns that may hold a whole line each, the likeliest first. */
  static List<Integer> lineColumns(FieldSample sample) {
    return IntStream.range(0, sample.width())
        .filter(column -> sample.values(column).texts().size() * 2 >= sample.rows().size())
        .filter(
            column ->
                rank(sample.name(column)) < LINE_FIELDS.size()
                    || sample.values(column).mostly(Wrapper::resemblesLine))
        .boxed()
        .sorted(Comparator.comparingInt(column -> rank(sample.name(column))))
        .limit(MOST_FIELDS)
        .toList();
  }

  /** Whether a field's name says that it holds the whole line. */
  static boolean namesLine(String name) {
    return rank(name) < LINE_FIELDS.size();
  }

  private static boolean resemblesLine(String text) {
    return text.startsWith("{\"")
        || (text.indexOf(' ') != text.lastIndexOf(' ') && URL_INSIDE.matcher(text).find());
  }

  private static int rank(String name) {
    int rank = LINE_FIELDS.indexOf(FieldNames.normal(name.substring(name.lastIndexOf('.') + 1)));
    return rank < 0 ? LINE_FIELDS.size() : rank;
  }

  /** The end of a text without its line end and blanks. */
  static int trimmedEnd(byte[] text, int from, int to) {
    int end = to;
    while (end > from && text[end - 1] >= 0 && text[end - 1] <= ' ') {
      end--;
    }
    return end;
  }

  /** The column of the wrapper's own time, which serves if the inner lines have none. */
  static int timeColumn(FieldSample sample) {
    return IntStream.range(0, sample.width())
        .filter(
            column -> {
              FieldNames.Meaning meaning = FieldNames.meaning(sample.name(column));
              return meaning != null
                  && (meaning.field() == Field.TIME || meaning.field() == Field.DATE)
                  && sample.values(column).show(Field.TIME);
            })
        .findFirst()
        .orElse(Columns.ABSENT);
  }
}
