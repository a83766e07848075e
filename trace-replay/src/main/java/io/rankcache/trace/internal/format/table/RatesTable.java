package io.rankcache.trace.internal.format.table;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.io.InputFiles;
import io.rankcache.trace.internal.io.Limits;
import io.rankcache.trace.internal.io.Lookahead;
import io.rankcache.trace.internal.io.StrayBytes;
import io.rankcache.trace.internal.io.TextFiles;
import io.rankcache.trace.internal.keys.SizeEvidence;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.Excerpts;
import io.rankcache.trace.internal.parse.Field;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.parse.LineParser;
import io.rankcache.trace.internal.parse.LineReader;
import io.rankcache.trace.internal.parse.Numbers;
import io.rankcache.trace.internal.parse.SourceCounts;
import io.rankcache.trace.internal.parse.SourceFormat;
import io.rankcache.trace.internal.roles.Cells;
import io.rankcache.trace.internal.roles.Columns;
import io.rankcache.trace.internal.roles.FieldSample;
import io.rankcache.trace.internal.roles.RoleFinder;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The rows of a {@code key,rate[,size]} table. */
public final class RatesTable {
  private static final String HEADER = "the header key,rate or key,rate,size";

  private static final Pattern GUARDED =
      Pattern.compile("'(?!-\\d+\\z)(['\\s]*[=+\\-@]|'*[\\t\\r])");

  private final String name;
  private final Set<String> keys = new LinkedHashSet<>();
  private final StrayBytes strays = new StrayBytes();
  private double[] rates = new double[64];
  private long[] sizes = new long[64];
  private char separator;
  private int keyColumn;
  private int rateColumn;
  private int sizeColumn;
  private String lastKey = "";

  /** Ambiguous rates such as 1,234, held until another rate shows what the decimal mark is. */
  private final List<Doubtful> doubtful = new ArrayList<>();

  private @Nullable Boolean decimalComma;

  private record Doubtful(int index, String text, long line) {}

  private RatesTable(String name) {
    this.name = name;
  }

  /**
   * Reads a table and closes the stream.
   *
   * @throws TraceException if anything in it is wrong or ambiguous
   */
  public static RatesTable read(String name, InputStream in) {
    RatesTable table = new RatesTable(name);
    SourceCounts counts = table.parse(in);
    if (counts.skipped() > 0) {
      throw table.error(
          counts.firstSkipped().get(0),
          "the row does not fit the header; with decimal commas, quote the numbers or use semicolons");
    }
    if (table.keys.isEmpty()) {
      throw new TraceException(name + " has a header but no rates; add a row for each key");
    }
    table.strays.check(name, false);
    table.settleAmbiguousRates();
    table.refuseTotal();
    return table;
  }

  public List<String> keys() {
    return List.copyOf(keys);
  }

  public double[] rates() {
    return Arrays.copyOf(rates, keys.size());
  }

  /** Null if the table has no sizes. */
  public long @Nullable [] sizes() {
    return sizeColumn == Columns.ABSENT ? null : Arrays.copyOf(sizes, keys.size());
  }

  private SourceCounts parse(InputStream stream) {
    try (stream;
        Lookahead in = TextFiles.open(name, stream)) {
      Emitter out = new Emitter(name, ReadOptions.defaults(), null);
      LineReader.read(in, parser(Head.of(name, in, 2 * Limits.LINE, 1000)), out);
      return out.counts();
    } catch (IOException e) {
      throw InputFiles.unreadable(name, e);
    }
  }

  private LineParser parser(Head head) {
    if (head.lines().isEmpty()) {
      throw new TraceException(name + " is empty; it needs " + HEADER + " and a row for each key");
    }
    TableShape shape = TableShape.byHeader(head, List.of("rate"));
    if (shape == null) {
      throw new TraceException(name + " is not a table of rates; begin it with " + HEADER);
    }
    shape.checkWidth(name);
    Columns columns =
        RoleFinder.inTable(
            name, new FieldSample(shape.names(), shape.width(), List.of()), ReadOptions.defaults());
    separator = shape.separator();
    keyColumn = columns.of(Field.KEY);
    rateColumn = columns.sample().named("rate");
    sizeColumn = columns.of(columns.has(Field.SIZE) ? Field.SIZE : Field.OBJECT_SIZE);
    if (keyColumn == Columns.ABSENT || rateColumn == Columns.ABSENT) {
      throw new TraceException(name + " needs " + HEADER + ", but " + columns.sample().describe());
    }
    int needed = Math.max(keyColumn, Math.max(rateColumn, sizeColumn)) + 1;
    return new TableParser(SourceFormat.plain("rates"), needed, shape, head, this::add);
  }

  private void add(Cells cells, Emitter out) {
    int index = keys.size();
    if (index == rates.length) {
      rates = Arrays.copyOf(rates, 2 * index);
      sizes = Arrays.copyOf(sizes, 2 * index);
    }
    strays.add(cells.bytes, cells.starts[keyColumn], cells.ends[keyColumn], out.line());
    lastKey = unguarded(cells.text(keyColumn));
    if (lastKey.isEmpty()) {
      throw error(out.line(), "the key is empty; give one, or remove the row");
    } else if (!keys.add(lastKey)) {
      throw error(out.line(), "the key '" + Excerpts.of(lastKey) + "' recurs; give it one row");
    }
    rates[index] = rate(index, cells.text(rateColumn), out.line());
    if (sizeColumn != Columns.ABSENT) {
      sizes[index] = cells.wholeNumber(sizeColumn, separator == ';');
      if (sizes[index] < 0 || sizes[index] > SizeEvidence.MAX_SIZE) {
        String size = Excerpts.of(cells.text(sizeColumn));
        throw error(
            out.line(), "the size is '" + size + "'; give a whole number of bytes below 2 EiB");
      }
    }
  }

  /** Drops the apostrophe that keeps a spreadsheet from taking a key for a formula. */
  private static String unguarded(String key) {
    return key.startsWith("'") && GUARDED.matcher(key).lookingAt() ? key.substring(1) : key;
  }

  private double rate(int index, String text, long line) {
    double byPoint = number(text, false);
    double byComma = number(text, true);
    double rate = Double.isNaN(byPoint) ? byComma : byPoint;
    if (!(rate >= 0) || Double.isInfinite(rate)) {
      throw error(line, "the rate is '" + Excerpts.of(text) + "'; give a finite number, 0 or more");
    }
    if (Double.isNaN(byPoint) || Double.isNaN(byComma)) {
      boolean comma = Double.isNaN(byPoint);
      if (decimalComma != null && decimalComma != comma) {
        throw error(
            line,
            "'" + Excerpts.of(text) + "' has another decimal mark than the rates above; use one");
      }
      decimalComma = comma;
    } else if (Double.compare(byPoint, byComma) != 0) {
      doubtful.add(new Doubtful(index, text, line));
    }
    return rate;
  }

  private static double number(String text, boolean decimalComma) {
    return text.endsWith("%")
        ? Numbers.decimal(text.substring(0, text.length() - 1).strip(), decimalComma) / 100
        : Numbers.decimal(text, decimalComma);
  }

  /** If no rate shows the decimal mark, it is a comma if the separator is ";", else a point. */
  private void settleAmbiguousRates() {
    for (Doubtful rate : doubtful) {
      boolean comma = rate.text().contains(",");
      if (decimalComma == null && comma != (separator == ';')) {
        throw error(
            rate.line(),
            "'"
                + rate.text()
                + "' could be a decimal or a number of thousands; write it with no"
                + " separator, or with a fourth decimal");
      }
      rates[rate.index()] = number(rate.text(), decimalComma == null ? comma : decimalComma);
    }
  }

  /** Rejects a last row of totals, which would be taken for the most popular key. */
  private void refuseTotal() {
    int last = keys.size() - 1;
    if (last > 1 && lastKey.matches("(?i)(grand )?(totals?|summe|sum):?")) {
      double sum = Arrays.stream(rates, 0, last).sum();
      if (Math.abs(sum - rates[last]) <= 0.01 * sum) {
        throw new TraceException(name + " ends with a row of totals; remove that row");
      }
    }
  }

  private TraceException error(long line, String problem) {
    return new TraceException(name + " line " + line + ": " + problem);
  }
}
