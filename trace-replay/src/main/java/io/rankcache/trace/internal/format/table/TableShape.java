package io.rankcache.trace.internal.format.table;

import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.io.Limits;
import io.rankcache.trace.internal.parse.Field;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.parse.KeyLines;
import io.rankcache.trace.internal.roles.Cells;
import io.rankcache.trace.internal.roles.FieldNames;
import io.rankcache.trace.internal.roles.FieldSample;
import io.rankcache.trace.internal.roles.RoleAdvice;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a table is laid out.
 *
 * @param separator what stands between cells
 * @param names the header's cells; empty if there is no header
 * @param width the number of columns
 * @param firstRow the number of the first line after any title and header
 */
public record TableShape(char separator, List<String> names, int width, long firstRow) {
  private static final List<Character> SEPARATORS = List.of('\t', ',', ';', '|', ' ');
  private static final int TITLE_LINES = 40;
  private static final int ROWS_CHECKED = 20;

  /** Finds the header: the line with the most known names that has rows of its width below it. */
  public static @Nullable TableShape byHeader(Head head, Collection<String> alsoKnown) {
    Set<String> known = new HashSet<>();
    for (String name : alsoKnown) {
      known.add(FieldNames.normal(name));
    }
    TableShape best = null;
    int most = 0;
    for (int index = 0; index < Math.min(TITLE_LINES, head.lines().size()); index++) {
      boolean data = false;
      for (char separator : SEPARATORS) {
        List<String> names = headerCells(head, index, separator);
        data |= names.size() > 1 && separator != ' ' && hasNumber(names);
        int score = names.size() < 2 || hasNumber(names) ? 0 : score(names, known);
        // A first line with two known names is a header, however ragged the rows are.
        boolean evident = index == 0 && score > 1 && separator != ' ';
        if (score > most && (evident || rowsAgree(head, index, separator, names))) {
          most = score;
          best = withHeader(head, index, separator, names);
        }
      }
      if (best != null && (data || index > 4)) {
        break;
      }
    }
    return best != null ? best : oneColumn(head, known);
  }

  private static TableShape withHeader(Head head, int index, char separator, List<String> names) {
    boolean ruled = index + 1 < head.lines().size() && isRule(head, index + 1);
    long last = head.lines().get(ruled ? index + 1 : index).number();
    return new TableShape(separator, names, names.size(), last + 1);
  }

  /** Whether the line underlines a header, as in Markdown and the output of database shells. */
  private static boolean isRule(Head head, int index) {
    String text = head.text(head.lines().get(index));
    return text.contains("--") && text.chars().allMatch(c -> "-+|:,; \t".indexOf(c) >= 0);
  }

  /** A first line such as "key" is a header, unless it recurs and so is a key like the others. */
  private static @Nullable TableShape oneColumn(Head head, Set<String> known) {
    int index = 0;
    while (index + 1 < Math.min(TITLE_LINES, head.lines().size()) && isTitle(head, index)) {
      index++;
    }
    List<String> names = headerCells(head, index, Cells.NO_SEPARATOR);
    String name = names.get(0).toLowerCase(Locale.ROOT);
    FieldNames.Meaning meaning = FieldNames.meaning(name);
    boolean isKey =
        meaning != null
            && meaning.field() == Field.KEY
            && FieldNames.isKnown(name)
            && name.matches("[a-z][a-z_ ]*");
    if (!isKey && (hasNumber(names) || !known.contains(FieldNames.normal(name)))) {
      return null;
    }
    for (int row = index + 1; row < head.lines().size(); row++) {
      if (headerCells(head, row, Cells.NO_SEPARATOR).equals(names)) {
        return null;
      }
    }
    return withHeader(head, index, Cells.NO_SEPARATOR, names);
  }

  /** A comment, or a first line with a blank one below it. */
  private static boolean isTitle(Head head, int index) {
    Head.Line line = head.lines().get(index);
    return head.startsWith(line, "# ")
        || (index == 0
            && head.lines().get(1).number() > line.number() + 1
            && head.text(line).contains(" "));
  }

  /**
   * Finds a table with no known column names by the common width of its rows. Unless {@code
   * expected}, it rejects lines that could just as well be keys that contain a separator.
   */
  public static @Nullable TableShape byRows(Head head, boolean expected) {
    List<TableShape> shapes = new ArrayList<>();
    for (char separator : expected ? SEPARATORS : List.of('\t', ',', ';')) {
      TableShape shape = byRows(head, separator, expected);
      if (shape != null) {
        shapes.add(shape);
      }
    }
    // Space-separated rows can vary in width after the fields that are read, as with an unquoted
    // user agent.
    List<TableShape> all =
        expected
            ? Stream.concat(
                    shapes.stream(), Stream.of(new TableShape(' ', List.of(), Limits.COLUMNS, 1)))
                .toList()
            : shapes;
    // User agents contain commas and semicolons, so prefer a separator that isolates the URLs.
    for (TableShape shape : all) {
      FieldSample sample = shape.sample(head);
      if (sample.width() > 1
          && RoleAdvice.hasTargets(sample)
          && (shapes.contains(shape) || !sample.values(0).show(Field.KEY))) {
        return shape;
      }
    }
    if (!shapes.isEmpty()) {
      return shapes.get(0);
    }
    return expected && KeyLines.fit(head)
        ? new TableShape(Cells.NO_SEPARATOR, List.of(), 1, 1)
        : null;
  }

  private static @Nullable TableShape byRows(Head head, char separator, boolean expected) {
    int width = commonWidth(head, separator);
    if (width < 2) {
      return null;
    }
    int index = 0;
    while (index + 1 < head.lines().size() && !isFull(cells(head, index, separator), width)) {
      index++;
    }
    List<String> first = cells(head, index, separator).texts();
    List<String> last =
        cells(head, Math.min(index + 2, head.lines().size() - 1), separator).texts();
    if (!hasNumber(first) && hasNumber(last)) {
      return withHeader(head, index, separator, first);
    }
    // A table with no header has no title either, so an odd first line counts as skipped.
    return expected || separator == '\t' || hasNumber(first)
        ? new TableShape(separator, List.of(), width, 1)
        : null;
  }

  private static boolean isFull(Cells cells, int width) {
    return cells.count == width && cells.filled() * 2 > width;
  }

  /** The number of cells that three quarters of the lines have, comments aside; or 0. */
  private static int commonWidth(Head head, char separator) {
    Map<Integer, Integer> counts = new HashMap<>();
    int lines = 0;
    for (int index = 0; index < Math.min(200, head.lines().size()); index++) {
      if (!head.startsWith(head.lines().get(index), "#")) {
        counts.merge(cells(head, index, separator).count, 1, Integer::sum);
        lines++;
      }
    }
    for (Map.Entry<Integer, Integer> entry : counts.entrySet()) {
      if (entry.getValue() * 4 >= lines * 3) {
        return entry.getKey();
      }
    }
    return 0;
  }

  /** How many cells are known names. One weak name, such as "time" in a title, is not enough. */
  private static int score(List<String> names, Set<String> known) {
    int score = 0;
    boolean key = false;
    for (String name : names) {
      FieldNames.Meaning meaning =
          isPlain(name) && FieldNames.isKnown(name) ? FieldNames.meaning(name) : null;
      boolean wanted = !name.isEmpty() && known.contains(FieldNames.normal(name));
      key |= wanted || (meaning != null && meaning.field() == Field.KEY);
      score += wanted || meaning != null ? 1 : 0;
    }
    return key || score > 1 ? score : 0;
  }

  /** Names are compared without their punctuation, but "/id" and "k=e+y" are not names. */
  private static boolean isPlain(String name) {
    for (int i = 0; i < name.length(); i++) {
      if (!Character.isLetterOrDigit(name.charAt(i)) && " _-.@()[]".indexOf(name.charAt(i)) < 0) {
        return false;
      }
    }
    return true;
  }

  private static boolean rowsAgree(Head head, int header, char separator, List<String> names) {
    int named = names.lastIndexOf("") == names.size() - 1 ? names.size() - 1 : names.size();
    int rows = 0;
    int agreeing = 0;
    for (int i = header + 1; i < Math.min(header + 1 + ROWS_CHECKED, head.lines().size()); i++) {
      Cells cells = cells(head, i, separator);
      // Spaces are everywhere, so they must give exactly the header's width.
      boolean agrees = separator == ' ' ? cells.count == named : cells.count * 2 > named;
      agreeing += agrees && cells.count > 1 && !echoes(cells.texts(), names) ? 1 : 0;
      rows++;
    }
    if (rows == 0) {
      return separator != ' ' && header == 0;
    }
    return separator == ' ' ? agreeing * 5 >= rows * 4 : agreeing * 2 >= rows;
  }

  /**
   * Whether a row repeats a name of the supposed header. If "item|b" follows "item|a", both lines
   * are keys.
   */
  private static boolean echoes(List<String> row, List<String> names) {
    for (int column = 0; column < Math.min(row.size(), names.size()); column++) {
      if (row.get(column).equals(names.get(column)) && FieldNames.isKnown(row.get(column))) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasNumber(List<String> cells) {
    for (String cell : cells) {
      int digit = cell.startsWith("-") ? 1 : 0;
      if (cell.length() > digit && cell.charAt(digit) >= '0' && cell.charAt(digit) <= '9') {
        boolean word = false;
        for (int i = digit; i < cell.length(); i++) {
          word |= Character.isLetter(cell.charAt(i)) && "eETZ".indexOf(cell.charAt(i)) < 0;
        }
        if (!word) {
          return true;
        }
      }
    }
    return false;
  }

  /** A line's cells without any leading "#", since a header can be written as a comment. */
  private static List<String> headerCells(Head head, int index, char separator) {
    Head.Line line = head.lines().get(index);
    Cells cells = new Cells(separator);
    cells.split(head.bytes(), line.from() + (head.startsWith(line, "#") ? 1 : 0), line.to());
    return cells.texts();
  }

  private static Cells cells(Head head, int index, char separator) {
    Head.Line line = head.lines().get(index);
    Cells cells = new Cells(separator);
    cells.split(head.bytes(), line.from(), line.to());
    return cells;
  }

  /** The column names and the first rows. */
  public FieldSample sample(Head head) {
    List<Cells> rows = new ArrayList<>();
    for (int index = 0; index < Math.min(FieldSample.ROWS, head.lines().size()); index++) {
      Head.Line line = head.lines().get(index);
      Cells cells = cells(head, index, separator);
      if (line.number() >= firstRow
          && (cells.count == width || !head.startsWith(line, "#"))
          && (names.isEmpty()
              || !cells.text(0).equals(names.get(0))
              || !cells.texts().equals(names))) {
        rows.add(cells);
      }
    }
    return new FieldSample(
        names,
        Math.min(
            width,
            names.isEmpty() ? rows.stream().mapToInt(row -> row.count).max().orElse(0) : width),
        rows);
  }

  /** Whether a quoted cell among the first lines goes on to the next. */
  boolean spansLines(Head head) {
    Cells cells = new Cells(separator);
    return head.lines().stream()
        .anyMatch(line -> !cells.split(head.bytes(), line.from(), line.to()));
  }

  void checkWidth(String file) {
    if (width > Limits.COLUMNS) {
      throw new TraceException(
          file + " is past the limit of " + Limits.COLUMNS + " columns; cut it to those needed");
    }
  }
}
