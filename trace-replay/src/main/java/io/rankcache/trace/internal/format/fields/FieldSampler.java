package io.rankcache.trace.internal.format.fields;

import io.rankcache.trace.internal.io.ByteBuilder;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Limits;
import io.rankcache.trace.internal.parse.Escapes;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.roles.Cells;
import io.rankcache.trace.internal.roles.FieldSample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

/** Turns the first lines that name their fields into a table, with a column for each name. */
public final class FieldSampler implements FieldScanner.Visitor {
  private final FieldScanner scanner;
  private final Map<String, Integer> columnOfName = new LinkedHashMap<>();
  private final Map<Long, Integer> columnOfPath = new HashMap<>();
  private final List<Cells> rows = new ArrayList<>();

  private final List<Value> values = new ArrayList<>();
  private final ByteBuilder text = new ByteBuilder();

  /** A field of the current line, as a range of {@link #text}. */
  private record Value(int column, int from, int to) {}

  private FieldSampler(FieldScanner scanner) {
    this.scanner = scanner;
  }

  /** Samples the first lines that the scanner accepts and that have a wanted field name. */
  public static FieldSampler of(Head head, FieldScanner scanner, Predicate<String> wanted) {
    FieldSampler sampler = new FieldSampler(scanner);
    List<Boolean> wantedColumns = new ArrayList<>();
    for (Head.Line line : head.lines()) {
      sampler.values.clear();
      sampler.text.truncate(0);
      if (sampler.rows.size() < FieldSample.ROWS
          && scanner.scan(head.bytes(), line.from(), line.to(), sampler)) {
        sampler.columnOfName.keySet().stream()
            .skip(wantedColumns.size())
            .forEach(name -> wantedColumns.add(wanted.test(name)));
        if (sampler.values.stream().anyMatch(value -> wantedColumns.get(value.column()))) {
          sampler.keepRow();
        }
      }
    }
    return sampler;
  }

  @Override
  public void value(long path, byte[] line, int from, int to) {
    Integer column = columnOfPath.get(path);
    if (column == null && columnOfPath.size() < Limits.COLUMNS) {
      String name = scanner.name();
      columnOfName.putIfAbsent(name, columnOfName.size());
      column = Objects.requireNonNull(columnOfName.get(name));
      columnOfPath.put(path, column);
    }
    if (column != null) {
      int start = text.length();
      Escapes.decode(line, from, to, text);
      values.add(new Value(column, start, text.length()));
    }
  }

  private void keepRow() {
    Cells row = new Cells(Cells.NO_SEPARATOR);
    row.clearFields(columnOfName.size());
    row.bytes = Arrays.copyOf(text.bytes(), text.length() + Bytes.PAD);
    for (Value value : values) {
      if (!row.hasValue(value.column())) {
        row.starts[value.column()] = value.from();
        row.ends[value.column()] = value.to();
      }
    }
    rows.add(row);
  }

  public FieldSample sample() {
    return new FieldSample(List.copyOf(columnOfName.keySet()), columnOfName.size(), rows);
  }

  /** The hash of a column's name, or 0 if there is no such column. */
  public long pathOf(int column) {
    return columnOfPath.entrySet().stream()
        .filter(entry -> entry.getValue() == column)
        .mapToLong(Map.Entry::getKey)
        .findFirst()
        .orElse(0);
  }

  /** The column of each name's hash. */
  Map<Long, Integer> columnOfPath() {
    return columnOfPath;
  }
}
