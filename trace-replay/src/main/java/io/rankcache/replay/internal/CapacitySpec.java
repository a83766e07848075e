package io.rankcache.replay.internal;

import io.rankcache.predictor.Capacity;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A capacity as users write it, which may be a share of objects that are yet to be counted. */
public final class CapacitySpec {
  private static final Pattern SYNTAX =
      Pattern.compile("([0-9]*\\.?[0-9]+) ?(%|b|([kmgtp])(i?)b)?");
  private static final BigDecimal LARGEST = BigDecimal.valueOf(Long.MAX_VALUE);

  private final BigDecimal amount;

  /** Null for a share. */
  private final Capacity.@Nullable Unit unit;

  private CapacitySpec(BigDecimal amount, Capacity.@Nullable Unit unit) {
    this.amount = amount;
    this.unit = unit;
  }

  /**
   * Reads {@code 1000}, {@code 10%}, {@code 4096B}, {@code 64MiB} or {@code 1.5GB}.
   *
   * @throws IllegalArgumentException for anything else, or for less than one entry or byte
   */
  public static CapacitySpec parse(String text) {
    Matcher parts = SYNTAX.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw refusal(text, "is not understood");
    }
    BigDecimal number = new BigDecimal(parts.group(1));
    if (number.signum() == 0) {
      throw refusal(text, "holds nothing");
    }
    if ("%".equals(parts.group(2))) {
      return new CapacitySpec(number.movePointLeft(2), null);
    }
    if (parts.group(2) == null && number.stripTrailingZeros().scale() > 0) {
      throw refusal(text, "is not a whole number of entries");
    }
    if (parts.group(3) != null) {
      BigDecimal base = BigDecimal.valueOf(parts.group(4).isEmpty() ? 1000 : 1024);
      number = number.multiply(base.pow("kmgtp".indexOf(parts.group(3)) + 1));
    }
    if (number.compareTo(BigDecimal.ONE) < 0 || number.compareTo(LARGEST) > 0) {
      throw refusal(text, "is not between 1 and " + LARGEST);
    }
    return new CapacitySpec(
        number, parts.group(2) == null ? Capacity.Unit.ENTRIES : Capacity.Unit.BYTES);
  }

  /** Whether this is a share of the objects. */
  public boolean isShare() {
    return unit == null;
  }

  /** Whether this is in bytes. */
  public boolean inBytes() {
    return unit == Capacity.Unit.BYTES;
  }

  /** The capacity for a workload of this many distinct objects. Fractions are rounded down. */
  public Capacity resolve(long objects) {
    if (unit != null) {
      return new Capacity(amount.longValue(), unit);
    }
    BigDecimal entries = amount.multiply(BigDecimal.valueOf(objects));
    return Capacity.entries(entries.max(BigDecimal.ONE).min(LARGEST).longValue());
  }

  private static IllegalArgumentException refusal(String text, String reason) {
    return new IllegalArgumentException(
        "capacity '%s' %s; give entries (1000), a share of the objects (10%%) or bytes (4096B, 64MiB, 1.5GB)"
            .formatted(text, reason));
  }
}
