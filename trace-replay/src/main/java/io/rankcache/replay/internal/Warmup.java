package io.rankcache.replay.internal;

import io.rankcache.trace.TraceException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The start of a trace that is replayed but not counted: requests, a share or a length of time. */
public final class Warmup implements Serializable {
  private static final long serialVersionUID = 1;

  public static final Warmup NONE = new Warmup("0", BigDecimal.ZERO, "");

  private static final Pattern SYNTAX = Pattern.compile("([0-9]{0,15}\\.?[0-9]{1,15}) ?([%smhd]?)");
  private static final Map<String, Integer> SECONDS =
      Map.of("s", 1, "m", 60, "h", 3600, "d", 86400);
  private static final BigDecimal LARGEST = BigDecimal.valueOf(Long.MAX_VALUE);

  private final String text;
  private final BigDecimal amount;
  private final String unit;

  private Warmup(String text, BigDecimal amount, String unit) {
    this.text = text;
    this.amount = amount;
    this.unit = unit;
  }

  public static Warmup parse(String text) {
    Matcher parts = SYNTAX.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (parts.matches()) {
      BigDecimal amount = new BigDecimal(parts.group(1));
      String unit = parts.group(2);
      boolean fraction = unit.isEmpty() && amount.stripTrailingZeros().scale() > 0;
      boolean everything = unit.equals("%") && amount.compareTo(BigDecimal.valueOf(100)) >= 0;
      if (!fraction && !everything) {
        return new Warmup(text, amount, unit);
      }
    }
    throw new IllegalArgumentException(
        "warm-up '%s' is not understood; give requests (10000), a share under 100%% (20%%) or a time (90s, 30m, 2h, 1d)"
            .formatted(text));
  }

  /** Whether its length is known before the trace is read. */
  public boolean isCount() {
    return unit.isEmpty();
  }

  public boolean isTime() {
    return SECONDS.containsKey(unit);
  }

  public long count() {
    return whole(amount);
  }

  /** Its length in requests. For a sample, a count is scaled by the share of requests kept. */
  public long resolve(SpooledTrace trace) {
    requireTimes(trace.counts().hasTimes());
    long requests;
    if (isCount()) {
      double kept = (double) trace.length() / (double) trace.counts().sample().requestsBefore();
      requests = kept == 1 ? count() : (long) ((double) count() * kept);
    } else if (unit.equals("%")) {
      requests = whole(amount.multiply(BigDecimal.valueOf(trace.length())).movePointLeft(2));
    } else {
      BigDecimal seconds = amount.multiply(BigDecimal.valueOf(SECONDS.getOrDefault(unit, 1)));
      requests = trace.requestsBefore(whole(seconds.setScale(0, RoundingMode.CEILING)));
    }
    requireRoom(requests, trace.length());
    return requests;
  }

  public void requireTimes(boolean traceHasTimes) {
    if (isTime() && !traceHasTimes) {
      throw new TraceException(
          "a warm-up of "
              + text
              + " needs times, and this trace has none; give requests or a share");
    }
  }

  public void requireRoom(long warmupRequests, long traceRequests) {
    if (warmupRequests >= traceRequests) {
      throw new TraceException(
          "a warm-up of "
              + text
              + " covers the whole trace and leaves nothing to count; shorten it");
    }
  }

  private static long whole(BigDecimal number) {
    return number.min(LARGEST).longValue();
  }
}
