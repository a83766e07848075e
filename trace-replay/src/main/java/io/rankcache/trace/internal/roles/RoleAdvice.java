package io.rankcache.trace.internal.roles;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.parse.Excerpts;
import io.rankcache.trace.internal.parse.Field;
import io.rankcache.trace.internal.parse.ReadOption;
import io.rankcache.trace.internal.parse.StoreCommands;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says, with the options that would read them, which fields look as if they had a role. */
public final class RoleAdvice {
  private static final List<Field> AFFECTING_COUNTS =
      List.of(Field.METHOD, Field.STATUS, Field.QUERY, Field.HOST);

  private static final Pattern HOST_HEADER =
      Pattern.compile("(?i)(?:^|[^\\w-])host\"?: ?\"?([\\w-]++\\.[\\w.-]++)");

  /** A status with a label or a bracket, as a line that was cut at its spaces may have. */
  private static final Pattern STATUS_IN_WORD =
      Pattern.compile("(\\D*[:=(\\[])?[23]0[0-6][),;\\]]?");

  private static final Pattern ABSOLUTE = Pattern.compile("^(\\w+ )?https?://");

  private RoleAdvice() {}

  /** A warning for each role that is not read, though some field's values look like it. */
  static List<String> aboutUnread(Columns columns, Set<Field> chosen, ReadOptions settings) {
    List<String> warnings = new ArrayList<>();
    for (Field role : AFFECTING_COUNTS) {
      int column = chosen.contains(role) ? Columns.ABSENT : unread(columns, role);
      if (column != Columns.ABSENT && (role != Field.METHOD || columns.warnings.isEmpty())) {
        String label = columns.sample().label(column);
        warnings.add(
            "The field '%s' looks like a %s but was not read, so %s; %s reads it%s."
                .formatted(
                    Excerpts.of(label),
                    role.role(),
                    role == Field.METHOD || role == Field.STATUS
                        ? "every " + role.role() + " counts"
                        : "it is not part of the key",
                    role.option().in(settings, label),
                    role == Field.HOST ? ", if it names the site and not a machine" : ""));
      }
    }
    if (!chosen.contains(Field.STATUS)
        && !columns.has(Field.STATUS)
        && unread(columns, Field.STATUS) == Columns.ABSENT) {
      aboutMissingStatus(columns, settings).ifPresent(warnings::add);
    }
    if (!chosen.contains(Field.HOST) && hostMayBeShippers(columns)) {
      warnings.add(
          "The field '%s' was read as the site, but a log shipper may have put its machine there; %s leaves it out of the key."
              .formatted(
                  Excerpts.of(columns.name(Field.HOST)),
                  ReadOption.HOST_COLUMN.in(settings, "none")));
    }
    if (!chosen.contains(Field.HOST) && !columns.has(Field.HOST)) {
      hostAmongHeaders(columns)
          .ifPresent(
              column ->
                  warnings.add(
                      "The field '%s' has a Host header among other text, so the site is not part of the key; log it by itself, and name its field with %s."
                          .formatted(
                              Excerpts.of(columns.sample().label(column)),
                              ReadOption.HOST_COLUMN.in(settings))));
    }
    String parameters = chosen.contains(Field.QUERY) ? "" : parameterObject(columns);
    if (!parameters.isEmpty()) {
      warnings.add(
          "The object '%s' looks like a query but was not read, so it is not part of the key; log the query as one text, and name its field with %s."
              .formatted(Excerpts.of(parameters), ReadOption.QUERY_COLUMN.in(settings)));
    }
    return warnings;
  }

  /** A warning if a log seems to have a status, though in no form that can be read. */
  private static Optional<String> aboutMissingStatus(Columns columns, ReadOptions settings) {
    FieldSample sample = columns.sample();
    for (int column = 0; column < sample.width(); column++) {
      FieldValues values = sample.values(column);
      if (!columns.reads(column)
          && values.distinct() > 1
          && (isNamedStatus(sample.name(column))
              || (sample.names().isEmpty() && values.mostly(STATUS_IN_WORD.asMatchPredicate())))) {
        return Optional.of(
            "The field '%s' may be a status, but values such as '%s' cannot be read, so every status counts; log it as a plain number, or describe the lines with %s."
                .formatted(
                    Excerpts.of(sample.label(column)),
                    Excerpts.of(values.texts().get(0)),
                    ReadOption.LOG_FORMAT.in(settings)));
      }
    }
    return Optional.empty();
  }

  private static boolean isNamedStatus(String name) {
    FieldNames.Meaning meaning = FieldNames.meaning(name);
    return meaning != null
        && meaning.field() == Field.STATUS
        && meaning.name().contains("status")
        && FieldNames.isKnown(name);
  }

  /** Whether a plain host that varies was read, in a log that also names the file it came from. */
  private static boolean hostMayBeShippers(Columns columns) {
    FieldSample sample = columns.sample();
    return HostFields.mayBeMachine(columns.name(Field.HOST))
        && columns.values(Field.HOST).distinct() > 1
        && sample.columns().anyMatch(column -> sample.values(column).areLogFiles());
  }

  /** A field of headers in one text, among which the Host varies, while the targets lack a site. */
  private static OptionalInt hostAmongHeaders(Columns columns) {
    FieldSample sample = columns.sample();
    if (sample.values(columns.target()).mostly(ABSOLUTE.asPredicate())) {
      return OptionalInt.empty();
    }
    return sample
        .columns()
        .filter(column -> FieldNames.isOfHeader(sample.name(column)))
        .filter(
            column ->
                sample.values(column).texts().stream()
                        .map(HOST_HEADER::matcher)
                        .filter(Matcher::find)
                        .map(host -> host.group(1))
                        .distinct()
                        .count()
                    > 1)
        .findFirst();
  }

  /** The object that has a field for each parameter of a query that is not read; or else empty. */
  private static String parameterObject(Columns columns) {
    FieldSample sample = columns.sample();
    if (columns.has(Field.QUERY) || sample.values(columns.target()).haveQueries()) {
      return "";
    }
    return sample.names().stream()
        .map(FieldNames::parent)
        .distinct()
        .filter(
            object -> {
              FieldNames.Meaning meaning = FieldNames.meaning(object);
              return (meaning != null && meaning.field() == Field.QUERY)
                  || (FieldNames.holdsParameters(object)
                      && !object.equals(FieldNames.parent(sample.name(columns.target()))));
            })
        .findFirst()
        .orElse("");
  }

  /** Whether the fields read are a whole request with its site, going by a name that is sure. */
  public static boolean includeSite(Map<String, String> fields) {
    return Stream.of(Field.HOST, Field.METHOD, Field.STATUS, Field.SIZE, Field.TIME)
            .allMatch(role -> fields.containsKey(role.role()))
        && !HostFields.mayBeMachine(fields.getOrDefault(Field.HOST.role(), ""));
  }

  /**
   * A column without a role that looks like one which is missing and would matter: the first or, of
   * hosts, the one that varies most.
   */
  private static int unread(Columns columns, Field role) {
    FieldSample sample = columns.sample();
    FieldValues targets = sample.values(columns.target());
    boolean covered =
        (columns.has(role) && (role != Field.HOST || columns.values(role).distinct() > 1))
            || (role == Field.METHOD && columns.has(Field.REQUEST))
            || (role == Field.QUERY && targets.haveQueries())
            || (role == Field.HOST && targets.mostly(ABSOLUTE.asPredicate()));
    int best = Columns.ABSENT;
    for (int column = 0; !covered && column < sample.width(); column++) {
      if (!columns.reads(column)
          && looksLike(role, columns, column)
          && (best == Columns.ABSENT
              || (role == Field.HOST
                  && sample.values(column).distinct() > sample.values(best).distinct()))) {
        best = column;
      }
    }
    return best;
  }

  private static boolean looksLike(Field role, Columns columns, int column) {
    FieldValues values = columns.sample().values(column);
    String name = columns.nameBesideTarget(column);
    if (role == Field.STATUS) {
      return values.show(role)
          || values.resembleStatuses()
          || (values.distinct() > 1 && values.nameStatuses());
    } else if (role == Field.METHOD) {
      return (values.show(role) || values.holdMethods())
          && !FieldNames.isAboutOthers(name)
          && !FieldNames.isOfHeader(name);
    } else if (!values.show(role) || FieldNames.isAboutOthers(name)) {
      return false;
    } else if (role == Field.HOST) {
      // With one value throughout, a host changes nothing.
      return (values.distinct() > 1 || columns.sample().names().isEmpty())
          && (!columns.has(role) || HostFields.namesRequestedSite(name));
    }
    // Many a header looks like a query, as Cache-Control's max-age=0 does.
    return role != Field.QUERY || !FieldNames.isOfHeader(name);
  }

  static String aboutWrites(String name, FieldValues commands, ReadOptions settings) {
    String reads =
        commands.texts().stream()
            .filter(StoreCommands.READS::has)
            .map(text -> text.toUpperCase(Locale.ROOT))
            .flatMap(
                read ->
                    read.equals("GET") && !commands.haveStoreCommands()
                        ? Stream.of("GET", "HEAD")
                        : Stream.of(read))
            .distinct()
            .sorted()
            .collect(Collectors.joining(","));
    return "The field '%s' has writes, but with no statuses every row counts as a request; %s leaves them out, and %s applies them."
        .formatted(
            Excerpts.of(name),
            ReadOption.METHODS.in(settings, reads.isEmpty() ? "GET" : reads),
            ReadOption.WRITES.in(settings, "store"));
  }

  /** Whether a column holds URLs or request lines. */
  public static boolean hasTargets(FieldSample sample) {
    return target(sample) != Columns.ABSENT;
  }

  /** Of the columns of URLs, the one that most rows have; of those, the one that varies most. */
  private static int target(FieldSample sample) {
    return sample
        .columns()
        .filter(column -> !FieldNames.isAboutOthers(sample.name(column)))
        .filter(
            column ->
                sample.values(column).show(Field.KEY) || sample.values(column).show(Field.REQUEST))
        .boxed()
        .max(
            Comparator.<Integer, Boolean>comparing(
                    column -> sample.values(column).show(Field.REQUEST))
                .thenComparingInt(column -> sample.values(column).texts().size())
                .thenComparing(column -> sample.values(column).mostly(text -> text.startsWith("/")))
                .thenComparingLong(column -> sample.values(column).distinct())
                .thenComparing(Comparator.reverseOrder()))
        .orElse(Columns.ABSENT);
  }

  /** The options that read a source whose key was not found, going by values; empty if none do. */
  public static String options(String file, FieldSample sample, ReadOptions settings) {
    int target = target(sample);
    if (target == Columns.ABSENT) {
      return "";
    }
    Columns columns =
        RoleFinder.inTable(file, sample, settings.withKeyColumn(Integer.toString(target + 1)));
    List<String> options =
        new ArrayList<>(List.of(Field.KEY.option().in(settings, sample.label(target))));
    for (Field role :
        List.of(Field.METHOD, Field.STATUS, Field.QUERY, Field.HOST, Field.TIME, Field.VERDICT)) {
      int column = unread(columns, role);
      if (column != Columns.ABSENT
          && (role != Field.HOST || HostFields.namesSites(sample, column, target))) {
        options.add(role.option().in(settings, sample.label(column)));
        columns.choose(role, column);
      }
    }
    return String.join(" ", options);
  }
}
