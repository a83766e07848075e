package io.rankcache.trace.internal.format.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rankcache.trace.internal.io.ByteBuilder;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Limits;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.parse.LineParser;
import io.rankcache.trace.internal.parse.SourceFormat;
import io.rankcache.trace.internal.roles.Cells;
import io.rankcache.trace.internal.roles.RowReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts a table into rows: it passes over the title and headers, and joins quoted line breaks. */
public final class TableParser implements LineParser {
  private static final int MOST_LINES_IN_ROW = 100;

  private final SourceFormat format;

  /** The cells that a row must have. */
  private final int needed;

  private boolean splittable;
  private final TableShape shape;

  private final RowReader reader;

  private final Cells cells;
  private final byte[] firstName;
  private long firstRow;
  private @Nullable SimpleRows simple;

  /** A row whose quote is still open, and the numbers of its lines. */
  private final ByteBuilder pending = new ByteBuilder();

  private final List<Long> pendingLines = new ArrayList<>();

  public TableParser(
      SourceFormat format, int needed, TableShape shape, Head head, RowReader reader) {
    this.format = format;
    this.needed = needed;
    this.shape = shape;
    this.reader = reader;
    splittable = !shape.spansLines(head);
    cells = new Cells(shape.separator());
    firstRow = shape.firstRow();
    firstName =
        shape.names().isEmpty() || shape.width() == 1
            ? new byte[0]
            : shape.names().get(0).getBytes(UTF_8);
  }

  /** Forbids reading the file in parts unless its rows are independent of one another. */
  public TableParser splittableIf(boolean rowsAreIndependent) {
    splittable &= rowsAreIndependent;
    return this;
  }

  /** Sets the fast path that is tried first on each line. */
  TableParser trying(@Nullable SimpleRows shortCut) {
    simple = shortCut;
    return this;
  }

  @Override
  public SourceFormat format() {
    return format;
  }

  @Override
  public boolean isSplittable() {
    return splittable;
  }

  @Override
  public void startMidway() {
    firstRow = 0;
  }

  @Override
  public void parse(byte[] line, int from, int to, Emitter out) {
    if (out.line() < firstRow || (pending.length() > 0 && continues(line, from, to, out))) {
      return;
    }
    if (simple == null || !simple.parse(line, from, to, out)) {
      parseFully(line, from, to, out);
    }
  }

  private void parseFully(byte[] line, int from, int to, Emitter out) {
    if (cells.split(line, from, to)) {
      row(out);
    } else {
      pending.append(line, from, to);
      pendingLines.add(out.line());
    }
  }

  @Override
  public void finish(Emitter out) {
    if (pending.length() > 0) {
      abandon(out);
    }
    reader.finish(out);
  }

  /** Says whether the line belongs to the open row. A stray quote must not swallow whole rows. */
  private boolean continues(byte[] line, int from, int to, Emitter out) {
    long breaks = out.line() - pendingLines.get(pendingLines.size() - 1);
    if (out.line() - pendingLines.get(0) < MOST_LINES_IN_ROW
        && pending.length() + (to - from) < Limits.LINE) {
      for (long i = 0; i < breaks; i++) {
        pending.append('\n');
      }
      pending.append(line, from, to);
      boolean closed = cells.split(pending.bytes(), 0, pending.length());
      if (closed && cells.count == shape.width() && breaksAreQuoted()) {
        row(out);
        pending.truncate(0);
        pendingLines.clear();
        return true;
      }
      cells.splitIgnoringQuotes(line, from, to);
      if (!closed && cells.count < shape.width()) {
        pendingLines.add(out.line());
        return true;
      }
    }
    abandon(out);
    return false;
  }

  /** Whether every line break is inside a properly quoted cell, and not after a stray quote. */
  private boolean breaksAreQuoted() {
    for (int i = 0; i < cells.count; i++) {
      int end = cells.ends[i];
      if (cells.bytes[cells.starts[i]] == '"'
          && Bytes.find(cells.bytes, cells.starts[i], end, '\n') < end) {
        return false;
      }
    }
    return true;
  }

  /** Gives up on an unclosed quote: reads its first line as a row, and skips the other lines. */
  private void abandon(Emitter out) {
    long current = out.line();
    int firstEnd = Bytes.find(pending.bytes(), 0, pending.length(), '\n');
    cells.split(pending.bytes(), 0, firstEnd);
    boolean cutShort = cells.count <= needed && shape.separator() != '\t';
    cells.splitIgnoringQuotes(pending.bytes(), 0, firstEnd);
    for (int i = 0; i < pendingLines.size(); i++) {
      out.moveTo(pendingLines.get(i));
      if (i == 0 && !cutShort) {
        row(out);
      } else {
        out.skipped();
      }
    }
    out.moveTo(current);
    pending.truncate(0);
    pendingLines.clear();
  }

  private void row(Emitter out) {
    int first = cells.starts[0];
    int length = cells.ends[0] - first;
    if ((length == 0 && cells.filled() == 0)
        || (length == firstName.length && !Bytes.isDigit(cells.bytes[first]) && isHeader())) {
      return;
    }
    if (cells.count != shape.width() && !fitsAnyway()) {
      // A comment, such as a second file's title, does not count as a skipped line.
      if (length == 0 || cells.bytes[first] != '#') {
        out.skipped();
      }
      return;
    }
    reader.report(cells, out);
  }

  /** Whether a row of another width is safe to read: no extra separator can be in a used cell. */
  private boolean fitsAnyway() {
    return cells.count >= needed
        && cells.count <= Limits.COLUMNS
        && (cells.filled() <= shape.width()
            || (needed < shape.width() && shape.separator() == '\t'));
  }

  /** Whether the row repeats the header, as it does in concatenated files. */
  private boolean isHeader() {
    return shape.width() > 1
        && Arrays.equals(
            cells.bytes, cells.starts[0], cells.ends[0], firstName, 0, firstName.length)
        && cells.texts().equals(shape.names());
  }
}
