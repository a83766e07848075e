package io.rankcache.trace.internal.roles;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Encodings;
import io.rankcache.trace.internal.parse.CacheStatus;
import io.rankcache.trace.internal.parse.Field;
import io.rankcache.trace.internal.parse.Hosts;
import io.rankcache.trace.internal.parse.StoreCommands;
import io.rankcache.trace.internal.parse.Times;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The first values of one field, and what they show about it where no single value could. */
public final class FieldValues {
  private static final int LONGEST = 500;
  private static final String DAY = "(19|20)\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])";
  private static final String CLOCK = "([01]\\d|2[0-3])[0-5]\\d[0-5]\\d([.,]\\d+)?";
  private static final Pattern COMPACT_TIME = Pattern.compile(DAY + CLOCK);
  private static final Pattern COMPACT_DATE = Pattern.compile(DAY + "(" + CLOCK + ")?");
  private static final Pattern TIME_OF_DAY = Pattern.compile("\\d\\d?:\\d\\d:\\d\\d([.,]\\d+)?");
  private static final Pattern SERIAL = Pattern.compile("[45]\\d{4}([.,]\\d+)?");
  private static final Pattern FINE_SERIAL = Pattern.compile("\\d+[.,]\\d{5,}");
  private static final Pattern NUMBER = Pattern.compile("[+-]?[\\d.,' ]++([eE][+-]?\\d+)?");
  private static final Pattern STORE_CALL = Pattern.compile("\\w+\\.[A-Z_]+\\.[A-Z_]+");
  private static final Pattern STATUS = Pattern.compile("(?s)[1-5]\\d\\d([.,]0+| .*)?|0+");
  private static final Pattern COMMON_STATUS =
      Pattern.compile("(?s)(20[0146]|30[12478]|40[0134]|429|499|50[0234])([.,]0+| .*)?");

  private static final Pattern REQUEST_LINE =
      Pattern.compile(
          "(?s)[A-Z]{3,10} (/|https?://)\\S*+( .*HTTP/[\\d.]+|.{400,})?|[A-Z]{3,10} .* HTTP/[\\d.]+");
  private static final Pattern LOG_FILE =
      Pattern.compile(
          "(?is).*[/\\\\]var[/\\\\]log[/\\\\].*|[^?]*([._-]log|access[._-]?log[^/]*|/dev/std(out|err))([._-][\\d_-]+)?(\\.gz|\\.json|\\.txt)?");
  private static final Pattern QUERY = Pattern.compile("\\?\\S*+|[\\w.%\\[\\]-]++\\\\?=\\S*+");
  private static final Pattern ROUTE = Pattern.compile("[^?]*/([:{\\[<][\\w.]|\\*).*");
  private static final Pattern HIT_OR_MISS = Pattern.compile("(?is).*(hit|miss).*");

  private final List<String> texts = new ArrayList<>();
  private final Map<String, Integer> counts = new LinkedHashMap<>();
  private int present;

  /** The answers of {@link #show}, which is asked many times over. */
  private final Map<Field, Boolean> shown = new EnumMap<>(Field.class);

  FieldValues(List<Cells> rows, int column) {
    for (Cells cells : rows) {
      present += cells.has(column) ? 1 : 0;
      if (cells.hasValue(column)) {
        int from = cells.starts[column];
        String text =
            Encodings.decode(cells.bytes, from, Math.min(cells.ends[column], from + LONGEST));
        texts.add(text);
        counts.put(text, counts.getOrDefault(text, 0) + 1);
      }
    }
  }

  /** The values that are neither empty nor a dash. */
  public List<String> texts() {
    return texts;
  }

  /** The number of rows that have the field, with a value or not. */
  int present() {
    return present;
  }

  long distinct() {
    return counts.size();
  }

  /** Whether more than half of the values pass a test. */
  public boolean mostly(Predicate<String> test) {
    return atLeast(texts.size() / 2 + 1, test);
  }

  private boolean mostly(Pattern pattern) {
    return mostly(pattern.asMatchPredicate());
  }

  private boolean nearlyAll(Predicate<String> test) {
    return !texts.isEmpty() && atLeast(texts.size() - texts.size() / 10, test);
  }

  /** Stops as soon as the answer is known, and tests a value that repeats only once. */
  private boolean atLeast(int wanted, Predicate<String> test) {
    int passing = 0;
    int failing = 0;
    for (Map.Entry<String, Integer> value : counts.entrySet()) {
      if (passing >= wanted || failing > texts.size() - wanted) {
        break;
      } else if (test.test(value.getKey())) {
        passing += value.getValue();
      } else {
        failing += value.getValue();
      }
    }
    return passing >= wanted;
  }

  boolean any(Predicate<String> test) {
    return counts.keySet().stream().anyMatch(test);
  }

  /** Whether they are of the kind that a role needs, given that their name suggests it. */
  boolean suit(Field role) {
    return switch (role) {
      case KEY -> !areLogFiles();
      case REQUEST -> mostly(text -> text.indexOf(' ') > 0 && REQUEST_LINE.matcher(text).matches());
      case HOST ->
          !mostly(text -> (text.contains("/") && !Hosts.isOrigin(text)) || text.contains(" "))
              && !Hosts.haveClientPorts(texts);
      case QUERY ->
          !mostly(text -> (text.contains(" ") && !text.contains("=")) || text.startsWith("{"));
      case METHOD -> mostly(Methods.ALL::has) || areCommands();
      case OPERATION -> mostly(STORE_CALL);
      case STATUS -> mostly(STATUS) && any(text -> text.charAt(0) != '0');
      case SIZE, OBJECT_SIZE, LIFETIME -> texts.isEmpty() || mostly(NUMBER);
      case DATE, TIME -> mostly(text -> time(text) != Times.NONE);
      case VERDICT -> texts.isEmpty() || any(FieldValues::isVerdict);
    };
  }

  /** Whether they could hardly have another role, whatever their name. */
  public boolean show(Field role) {
    Boolean known = shown.get(role);
    if (known == null) {
      known = proves(role);
      shown.put(role, known);
    }
    return known;
  }

  private boolean proves(Field role) {
    return switch (role) {
      case KEY -> mostly(FieldValues::isTarget) && !areLogFiles();
      case REQUEST, OPERATION -> suit(role);
      case HOST -> nearlyAll(text -> Hosts.isName(text) || Hosts.isOrigin(text)) && suit(role);
      case QUERY -> nearlyAll(QUERY.asMatchPredicate());
      case METHOD -> nearlyAll(Methods.ALL::has);
      case STATUS -> holdStatuses() || (nearlyAll(STATUS.asMatchPredicate()) && resembleStatuses());
      case SIZE, OBJECT_SIZE, LIFETIME -> false;
      case DATE, TIME ->
          areCompactTimes()
              || mostly(text -> time(text) > Times.CALENDAR && time(text) < 13 * Times.CALENDAR);
      case VERDICT ->
          nearlyAll(text -> text.length() < 40 && isVerdict(text))
              && any(HIT_OR_MISS.asMatchPredicate());
    };
  }

  /** Whether most are common statuses, 200 among them. The rest may be anything. */
  boolean resembleStatuses() {
    return mostly(COMMON_STATUS) && any(text -> text.startsWith("200"));
  }

  /** Whether each has a status within it, as {@code TCP_MISS/404} has. */
  boolean holdStatuses() {
    return nearlyAll(text -> Statuses.within(text) >= 0);
  }

  /** Whether they are reason phrases, such as {@code OK} and {@code NotFound}. */
  boolean nameStatuses() {
    return nearlyAll(text -> Statuses.of(text) >= 0);
  }

  /** Whether each has a method among other words, as {@code HttpMethod.GET} has. */
  boolean holdMethods() {
    return !suit(Field.METHOD)
        && nearlyAll(
            text -> {
              byte[] bytes = padded(text);
              return Methods.find(bytes, 0, bytes.length - Bytes.PAD) < bytes.length - Bytes.PAD;
            });
  }

  /** Whether each is a method and then more, as the name {@code GET Home/Index} is. */
  boolean beginWithMethods() {
    return nearlyAll(text -> Methods.ALL.has(text.substring(0, Math.max(0, text.indexOf(' ')))))
        && holdMethods();
  }

  /** Whether they only ever name log files, as a shipper's {@code path} does. */
  boolean areLogFiles() {
    return !texts.isEmpty() && atLeast(texts.size(), LOG_FILE.asMatchPredicate());
  }

  boolean haveQueries() {
    return any(text -> text.contains("?"));
  }

  /** Whether some are a router's patterns, such as {@code /users/:id}. */
  boolean haveRoutes() {
    return any(ROUTE.asMatchPredicate());
  }

  /** Whether they are a key-value store's commands, which may also be HTTP's methods. */
  boolean areCommands() {
    return mostly(
        text ->
            Stream.of(
                    StoreCommands.READS,
                    StoreCommands.STORES,
                    StoreCommands.CHANGES,
                    StoreCommands.DELETES)
                .anyMatch(words -> words.has(text)));
  }

  /** Whether some are a store's commands that HTTP does not have, such as SET. */
  boolean haveStoreCommands() {
    return areCommands()
        && any(
            text ->
                !Methods.ALL.has(text)
                    && (StoreCommands.READS.has(text)
                        || StoreCommands.STORES.has(text)
                        || StoreCommands.DELETES.has(text)));
  }

  /** Whether they are times or numbers that mostly rise, as durations and sizes do not. */
  public boolean rise() {
    long[] times =
        texts.stream().mapToLong(FieldValues::time).filter(time -> time != Times.NONE).toArray();
    long falls = IntStream.range(1, times.length).filter(i -> times[i] < times[i - 1]).count();
    return times.length > 2
        && times.length * 2 > texts.size()
        && falls * 8 <= times.length
        && times[times.length - 1] > times[0];
  }

  boolean areNumbers() {
    return mostly(NUMBER);
  }

  /** Whether they are written dates with no time of day. */
  boolean areDays() {
    return !areNumbers() && !any(text -> text.contains(":")) && show(Field.DATE);
  }

  boolean areTimesOfDay() {
    return mostly(TIME_OF_DAY);
  }

  /** Whether they are all like 20250303100000. */
  public boolean areCompactTimes() {
    return allNumbersMatch(COMPACT_TIME);
  }

  /** Whether they are all like 20250303, with or without a time of day. */
  boolean areCompactDates() {
    return allNumbersMatch(COMPACT_DATE);
  }

  /** Whether they could be a spreadsheet's days since 1900, with fractions for the time. */
  public boolean resembleSerialDays() {
    return allNumbersMatch(SERIAL) && any(FINE_SERIAL.asMatchPredicate());
  }

  /** Whether they are whole numbers that rise with every row, as a database's row ids do. */
  public boolean areRowNumbers() {
    long previous = -1;
    for (String text : texts) {
      long number =
          text.length() <= 18 && text.chars().allMatch(c -> c >= '0' && c <= '9')
              ? Long.parseLong(text)
              : -1;
      if (number <= previous) {
        return false;
      }
      previous = number;
    }
    return texts.size() > 2;
  }

  /** A repeated header or a stray row among them does not count against the rest. */
  private boolean allNumbersMatch(Pattern pattern) {
    return any(text -> Character.isDigit(text.charAt(0)))
        && !any(text -> Character.isDigit(text.charAt(0)) && !pattern.matcher(text).matches());
  }

  private static boolean isTarget(String text) {
    return text.startsWith("/") || text.startsWith("http://") || text.startsWith("https://");
  }

  private static long time(String text) {
    // Any longer, it is a line that begins with a time.
    if (text.length() > 48 || Hosts.isAddress(text)) {
      return Times.NONE;
    }
    byte[] bytes = padded(text);
    return new Times().parse(bytes, 0, bytes.length - Bytes.PAD);
  }

  private static boolean isVerdict(String text) {
    byte[] bytes = padded(text);
    return CacheStatus.of(bytes, 0, bytes.length - Bytes.PAD) != null;
  }

  private static byte[] padded(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return Arrays.copyOf(bytes, bytes.length + Bytes.PAD);
  }
}
