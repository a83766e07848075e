package io.rankcache.replay;

import static java.util.Objects.requireNonNull;

import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How long a replayed cache keeps an entry: a fixed time, for ever, or as the trace has logged.
 * Immutable, and exact to a microsecond.
 *
 * <pre>{@code
 * new Study().ttl(List.of(Lifetime.NONE, Lifetime.parse("90s"), Lifetime.LOGGED));
 * }</pre>
 */
public final class Lifetime {
  /** Entries never expire. */
  public static final Lifetime NONE = new Lifetime(RequestBatch.FOREVER);

  /**
   * Each entry lives as the trace says: for the TTL of its key's last write in a key-value trace or
   * a recording, and for as long as the real cache's verdicts imply in an access log.
   */
  public static final Lifetime LOGGED = new Lifetime(-1);

  private static final Pattern SYNTAX = Pattern.compile("([+-]?[0-9]*\\.?[0-9]+) ?(\\p{L}*)");
  private static final Map<String, Long> MICROS =
      Map.of(
          "ms",
          1_000L,
          "s",
          1_000_000L,
          "m",
          60_000_000L,
          "h",
          3_600_000_000L,
          "d",
          86_400_000_000L);

  /** Longer than any trace, and short enough to add to any time in one. */
  private static final BigDecimal LONGEST = BigDecimal.valueOf(Long.MAX_VALUE / 4);

  private final long micros;

  private Lifetime(long micros) {
    this.micros = micros;
  }

  /**
   * Reads {@code 500ms}, {@code 90s}, {@code 10m}, {@code 1.5h}, {@code 1d}, {@code none} or {@code
   * logged}.
   *
   * @throws IllegalArgumentException for anything else, or a time that is not positive
   */
  public static Lifetime parse(String text) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    if (word.equals("none") || word.equals("logged")) {
      return word.equals("none") ? NONE : LOGGED;
    }
    Matcher parts = SYNTAX.matcher(word);
    if (!parts.matches()) {
      throw refusal(text, "is not understood");
    }
    BigDecimal amount = new BigDecimal(parts.group(1));
    if (amount.signum() <= 0) {
      throw refusal(text, "is not positive");
    }
    Long unit = MICROS.get(parts.group(2));
    if (unit == null) {
      throw refusal(text, parts.group(2).isEmpty() ? "has no unit" : "has an unknown unit");
    }
    return roundedUp(amount.multiply(BigDecimal.valueOf(unit)));
  }

  /**
   * A fixed time.
   *
   * @throws IllegalArgumentException unless it is positive
   */
  public static Lifetime of(Duration time) {
    if (time.isNegative() || time.isZero()) {
      throw new IllegalArgumentException("a lifetime must be positive, not " + time);
    }
    return roundedUp(
        BigDecimal.valueOf(time.getSeconds())
            .add(BigDecimal.valueOf(time.getNano(), 9))
            .movePointRight(6));
  }

  /** Converts a simulator's time. Zero is allowed, since a recorded cache may have had it. */
  static Lifetime ofMicros(long micros) {
    return micros == RequestBatch.FOREVER ? NONE : new Lifetime(micros);
  }

  static Lifetime afterWrite(ExpirySettings rule) {
    return rule.variable() ? LOGGED : ofMicros(rule.afterWrite());
  }

  /** The time, if it is fixed. */
  public Optional<Duration> duration() {
    return isNone() || isLogged()
        ? Optional.empty()
        : Optional.of(Duration.of(micros, ChronoUnit.MICROS));
  }

  /** Whether this is {@link #NONE}. */
  public boolean isNone() {
    return micros == NONE.micros;
  }

  /** Whether this is {@link #LOGGED}. */
  public boolean isLogged() {
    return micros == LOGGED.micros;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Lifetime that && micros == that.micros;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(micros);
  }

  /** As {@link #parse} reads it, in the largest unit that fits, but in seconds up to 2 minutes. */
  @Override
  public String toString() {
    if (isNone() || isLogged()) {
      return isNone() ? "none" : "logged";
    }
    for (String unit : List.of("d", "h", "m")) {
      long length = requireNonNull(MICROS.get(unit));
      if (micros % length == 0 && micros >= 120_000_000) {
        return micros / length + unit;
      }
    }
    boolean brief = micros < 1_000_000;
    return BigDecimal.valueOf(micros, brief ? 3 : 6).stripTrailingZeros().toPlainString()
        + (brief ? "ms" : "s");
  }

  private static Lifetime roundedUp(BigDecimal micros) {
    return new Lifetime(micros.min(LONGEST).setScale(0, RoundingMode.CEILING).longValue());
  }

  private static IllegalArgumentException refusal(String text, String reason) {
    return new IllegalArgumentException(
        "lifetime '%s' %s; give a time (500ms, 90s, 10m, 2h, 1d) or none".formatted(text, reason));
  }
}
