package io.rankcache.trace.internal.format.fields;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.io.Limits;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.Excerpts;
import io.rankcache.trace.internal.parse.Field;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.parse.LineParser;
import io.rankcache.trace.internal.parse.ReadOption;
import io.rankcache.trace.internal.parse.SourceFormat;
import io.rankcache.trace.internal.roles.Columns;
import io.rankcache.trace.internal.roles.FieldNames;
import io.rankcache.trace.internal.roles.FieldSample;
import io.rankcache.trace.internal.roles.RoleAdvice;
import io.rankcache.trace.internal.roles.RoleFinder;
import io.rankcache.trace.internal.roles.Row;
import org.jspecify.annotations.Nullable;

/** Lines that name their own fields: one JSON object each, or {@code key=value} pairs. */
public final class NamedFieldParser implements LineParser {
  private final SourceFormat format;
  private final RoleCollector fields;
  private final Columns columns;
  private final ReadOptions settings;
  private final Row row;
  private final boolean needsStatus;
  private final boolean omitsMisses;

  private NamedFieldParser(
      String name, RoleCollector fields, Columns columns, ReadOptions settings) {
    this.format = columns.format(name);
    this.fields = fields;
    this.columns = columns;
    this.settings = settings;
    this.row = Row.byField(columns, settings);
    this.needsStatus = columns.has(Field.STATUS);
    // Protocol buffers, as in Google Cloud's logs, leave out a cacheHit that is false.
    this.omitsMisses =
        FieldNames.normal(columns.name(Field.VERDICT)).endsWith("hit")
            || FieldNames.normal(columns.name(Field.KEY)).equals("httprequestrequesturl");
  }

  /** A parser with the same roles and no state from earlier rows, to replace this one. */
  public LineParser restarted() {
    return new NamedFieldParser(format.name(), fields, columns, settings);
  }

  /** A parser, if the lines are JSON objects with a key or a request. */
  public static @Nullable LineParser json(Head head, ReadOptions settings) {
    return head.contains('{') ? of("json", new JsonScanner(), head, settings) : null;
  }

  /** A parser, if the lines are pairs with a key or a request. */
  public static @Nullable LineParser pairs(Head head, ReadOptions settings) {
    PairScanner scanner = PairScanner.of(head);
    return scanner == null ? null : of("logfmt", scanner, head, settings);
  }

  private static @Nullable LineParser of(
      String name, FieldScanner scanner, Head head, ReadOptions settings) {
    String key = settings.columns().get(Field.KEY.role());
    FieldSampler sampler =
        FieldSampler.of(
            head,
            scanner,
            field ->
                key == null
                    ? mayBeOfRequest(field)
                    : FieldNames.normal(field).endsWith(FieldNames.normal(key)));
    FieldSample sample = sampler.sample();
    if (sample.rows().isEmpty()) {
      return null;
    }
    Columns columns = RoleFinder.inLines(head.name(), sample, settings);
    // An application log has a path or a key on a few lines, which does not make it a trace.
    int keyed =
        columns.values(columns.has(Field.REQUEST) ? Field.REQUEST : Field.KEY).texts().size();
    boolean stray =
        !columns.has(Field.STATUS)
            && settings.columns().isEmpty()
            && settings.format().isEmpty()
            && keyed * 3 < Math.min(FieldSample.ROWS, head.lines().size());
    return !columns.hasKey() || stray
        ? null
        : new NamedFieldParser(
            name,
            new RoleCollector(scanner, sampler.columnOfPath(), columns, settings),
            columns,
            settings);
  }

  private static boolean mayBeOfRequest(String name) {
    FieldNames.Meaning meaning = FieldNames.meaning(name);
    return meaning != null
        && !meaning.name().equals("id")
        && (meaning.field() == Field.KEY
            || meaning.field() == Field.REQUEST
            || meaning.field() == Field.STATUS);
  }

  /** Whether the text is JSON of any kind. */
  public static boolean isJson(Head head) {
    String first = head.text(head.lines().get(0)).strip();
    return first.equals("[")
        || first.equals("{")
        || first.startsWith("{\"")
        || first.startsWith("[{")
        || first.startsWith("{ ");
  }

  /** Whether most lines are key=value pairs, and some field holds URLs. */
  public static boolean arePairsWithUrls(Head head) {
    PairScanner pairs = PairScanner.of(head);
    if (pairs == null) {
      return false;
    }
    FieldSample sample = FieldSampler.of(head, pairs, name -> true).sample();
    return sample.rows().size() * 2 > Math.min(FieldSample.ROWS, head.lines().size())
        && RoleAdvice.hasTargets(sample);
  }

  /** The error for lines that name their fields but have no known key; null for other text. */
  public static @Nullable TraceException refusal(Head head, ReadOptions settings) {
    int half = Math.min(FieldSample.ROWS, head.lines().size()) / 2;
    FieldSample sample = FieldSampler.of(head, new JsonScanner(), name -> true).sample();
    String kind = "JSON";
    if (sample.rows().size() <= half && isJson(head)) {
      return new TraceException(
          "%s is JSON but no log; it must be objects with a key or a URL, one a line or in an array, and at most %s deep"
              .formatted(head.name(), Limits.JSON_DEPTH));
    } else if (sample.rows().size() <= half) {
      PairScanner pairs = PairScanner.of(head);
      sample = pairs == null ? sample : FieldSampler.of(head, pairs, name -> true).sample();
      kind = "key=value lines";
    }
    if (sample.rows().size() <= half) {
      return null;
    }
    // This throws a more exact error if a column option names a field that is missing.
    RoleFinder.inLines(head.name(), sample, settings);
    String options = RoleAdvice.options(head.name(), sample, settings);
    return new TraceException(
        "%s is %s with no known field for the key; its fields are %s; %s"
            .formatted(
                head.name(),
                kind,
                Excerpts.list(sample.names()),
                options.isEmpty()
                    ? "give " + ReadOption.KEY_COLUMN.in(settings) + " one of them"
                    : "going by their values, give " + options));
  }

  @Override
  public SourceFormat format() {
    return format;
  }

  @Override
  public void parse(byte[] line, int from, int to, Emitter out) {
    if (!fields.read(line, from, to) || (needsStatus && !fields.has(Field.STATUS))) {
      out.skipped();
    } else if (row.reported(fields.cells, out) && omitsMisses && !fields.has(Field.VERDICT)) {
      out.impliedMiss();
    }
  }
}
