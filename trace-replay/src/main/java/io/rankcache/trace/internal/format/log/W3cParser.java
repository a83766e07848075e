package io.rankcache.trace.internal.format.log;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.format.table.Tables;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Encodings;
import io.rankcache.trace.internal.io.Limits;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.parse.LineParser;
import io.rankcache.trace.internal.parse.SourceFormat;
import io.rankcache.trace.internal.parse.Words;
import io.rankcache.trace.internal.roles.Cells;
import io.rankcache.trace.internal.roles.Columns;
import io.rankcache.trace.internal.roles.FieldSample;
import io.rankcache.trace.internal.roles.RoleAdvice;
import io.rankcache.trace.internal.roles.RoleFinder;
import io.rankcache.trace.internal.roles.Row;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Logs whose columns a comment names: the W3C extended logs of IIS and CloudFront with {@code
 * #Fields:}, and Zeek's with {@code #fields}. That line can recur and change.
 */
public final class W3cParser implements LineParser {
  private static final Words FIELDS = Words.of("#fields: #fields\t");
  private static final int FIELDS_LENGTH = "#Fields:".length();

  private final ReadOptions settings;
  private final Cells byTabs = new Cells('\t');
  private final Cells bySpaces = new Cells(' ');

  /** The roles in the first section, found from both its field names and its values. */
  private final Columns first;

  private @Nullable Row row;
  private int needed;

  /**
   * Learns the roles of the first section.
   *
   * @throws TraceException if no field is the target, though some field holds URLs
   */
  public W3cParser(Head head, ReadOptions settings) {
    this.settings = settings;
    List<String> names = List.of();
    List<Cells> rows = new ArrayList<>();
    for (Head.Line line : head.lines()) {
      if (namesFields(head.bytes(), line.from(), line.to())) {
        List<String> next = names(head.bytes(), line.from(), line.to());
        if (!rows.isEmpty() && !next.equals(names)) {
          break;
        }
        names = next;
      } else if (!names.isEmpty()
          && !head.startsWith(line, "#")
          && rows.size() < FieldSample.ROWS) {
        rows.add(
            split(
                new Cells(hasTabs(head.bytes(), line.from(), line.to()) ? '\t' : ' '),
                head.bytes(),
                line.from(),
                line.to(),
                names.size()));
      }
    }
    FieldSample sample = new FieldSample(names, names.size(), rows);
    first = RoleFinder.inAccessLog(head.name(), sample, settings);
    if (!first.hasKey() && RoleAdvice.hasTargets(sample)) {
      throw Tables.keyInDoubt(head.name(), sample, settings);
    }
  }

  public static boolean fits(Head head) {
    return head.contains('#')
        && head.lines().stream()
            .anyMatch(line -> namesFields(head.bytes(), line.from(), line.to()));
  }

  private static boolean namesFields(byte[] line, int from, int to) {
    return FIELDS.has(line, from, Math.min(to, from + FIELDS_LENGTH));
  }

  private static List<String> names(byte[] line, int from, int to) {
    return List.of(
        Encodings.decode(line, from + FIELDS_LENGTH, to).strip().split("\\s+", Limits.COLUMNS));
  }

  private static boolean hasTabs(byte[] line, int from, int to) {
    return Bytes.find(line, from, to, '\t') < to;
  }

  private static Cells split(Cells cells, byte[] line, int from, int to, int least) {
    if (!cells.split(line, from, to) || cells.count < least) {
      cells.splitIgnoringQuotes(line, from, to);
    }
    return cells;
  }

  @Override
  public SourceFormat format() {
    return first.format("w3c");
  }

  @Override
  public boolean isSplittable() {
    return false;
  }

  @Override
  public void parse(byte[] line, int from, int to, Emitter out) {
    if (line[from] == '#') {
      if (namesFields(line, from, to)) {
        startSection(names(line, from, to), out);
      }
      return;
    }
    Cells cells = split(hasTabs(line, from, to) ? byTabs : bySpaces, line, from, to, needed);
    if (row == null || cells.count < needed || cells.count > Limits.COLUMNS) {
      out.skipped();
    } else {
      row.report(cells, out);
    }
  }

  private void startSection(List<String> names, Emitter out) {
    Columns columns =
        names.equals(first.sample().names())
            ? first
            : RoleFinder.inAccessLog(
                out.counts().name(), new FieldSample(names, names.size(), List.of()), settings);
    // Rows without a target are skipped, but a later section of the file may have one.
    row = columns.hasKey() ? new Row(columns, settings) : null;
    needed = columns.needed();
  }
}
