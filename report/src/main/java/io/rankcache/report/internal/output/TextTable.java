package io.rankcache.report.internal.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;

/**
 * Aligned columns for a terminal. A column with nothing in it is left out, and cells are made safe
 * to print.
 *
 * @param <T> what a row shows
 */
public final class TextTable<T> {
  private record Column<T>(String heading, boolean left, Function<T, String> cell) {}

  private final List<Column<T>> columns = new ArrayList<>();

  private BiPredicate<T, T> gapBetween = (above, below) -> false;

  public TextTable() {}

  /** Adds a column of text, aligned left. */
  public TextTable<T> text(String heading, Function<T, String> cell) {
    columns.add(new Column<>(heading, true, cell));
    return this;
  }

  /** Adds a column of figures, aligned right. */
  public TextTable<T> figure(String heading, Function<T, String> cell) {
    columns.add(new Column<>(heading, false, cell));
    return this;
  }

  /** Leaves a blank line between adjacent rows whose {@code group} differs. */
  public TextTable<T> groupedBy(Function<T, ?> group) {
    gapBetween = (above, below) -> !group.apply(above).equals(group.apply(below));
    return this;
  }

  /** Whether a figure in these rows is marked as an estimate. */
  boolean hasEstimate(List<T> rows) {
    return columns.stream()
        .filter(column -> !column.left)
        .flatMap(column -> rows.stream().map(column.cell))
        .anyMatch(cell -> cell.startsWith("~"));
  }

  public void write(List<T> rows, Writer out) throws IOException {
    int[] widths = new int[columns.size()];
    for (int i = 0; i < widths.length; i++) {
      Column<T> column = columns.get(i);
      int widest = rows.stream().mapToInt(row -> cell(column, row).length()).max().orElse(0);
      widths[i] = widest == 0 ? 0 : Math.max(widest, column.heading.length());
    }
    line(Column::heading, widths, out);
    for (int i = 0; i < rows.size(); i++) {
      T row = rows.get(i);
      if (i > 0 && gapBetween.test(rows.get(i - 1), row)) {
        out.write('\n');
      }
      line(column -> cell(column, row), widths, out);
    }
  }

  private String cell(Column<T> column, T row) {
    return Text.printable(column.cell.apply(row));
  }

  private void line(Function<Column<T>, String> cells, int[] widths, Writer out)
      throws IOException {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      if (widths[i] > 0) {
        String cell = cells.apply(columns.get(i));
        String padding = " ".repeat(widths[i] - cell.length());
        line.append(columns.get(i).left ? cell + padding : padding + cell).append("  ");
      }
    }
    out.write(line.toString().stripTrailing() + "\n");
  }
}
