package io.rankcache.predictor;

import java.util.Locale;

/**
 * Why a trace's hit ratio departs from the stationary one. The same requests replayed in random
 * order split the difference in two: {@code observed − stationary = order + settling}.
 */
public final class Gap {

  /** What explains most of a gap. */
  public enum Verdict {
    /** The gap is within sampling noise or one point, and if entries expire, within two points. */
    AGREES,
    /** Bursts, loops or drift: requests are not independent. */
    ORDER,
    /**
     * First requests, rates fitted from too few requests, or slow mixing. If entries expire, also a
     * request rate that varies over time, since a shuffle keeps the times.
     */
    SETTLING
  }

  private static final double ONE_POINT = 0.01;

  /**
   * With expiry, a wider gap never counts as noise, even within the confidence interval. The hit
   * ratio then follows the request rate, so a daily cycle widens the interval far beyond the noise.
   */
  private static final double MOST_NOISE_IF_EXPIRING = 0.02;

  private final double order;
  private final double settling;
  private final Verdict verdict;
  private final boolean expires;

  private Gap(double order, double settling, Verdict verdict, boolean expires) {
    this.order = order;
    this.settling = settling;
    this.verdict = verdict;
    this.expires = expires;
  }

  /**
   * Splits a gap.
   *
   * @param noise the observed ratio's interval
   */
  public static Gap of(double observed, Interval noise, double shuffled, double stationary) {
    return of(observed, noise, shuffled, stationary, Expiration.NONE);
  }

  /**
   * Splits the gap of a cache whose three hit ratios were all found under this expiration.
   *
   * @param noise the observed ratio's interval
   */
  public static Gap of(
      double observed, Interval noise, double shuffled, double stationary, Expiration expiration) {
    double order = observed - shuffled;
    double settling = shuffled - stationary;
    double whole = Math.abs(observed - stationary);
    boolean withinNoise =
        noise.contains(stationary) && (!expiration.expires() || whole <= MOST_NOISE_IF_EXPIRING);
    if (withinNoise || whole <= ONE_POINT) {
      return new Gap(order, settling, Verdict.AGREES, expiration.expires());
    }
    boolean byOrder = Math.abs(order) >= Math.abs(settling);
    return new Gap(
        order, settling, byOrder ? Verdict.ORDER : Verdict.SETTLING, expiration.expires());
  }

  /** Observed less shuffled: what the order of the requests adds to the hit ratio. */
  public double order() {
    return order;
  }

  /** Shuffled less stationary: what a finite run from an empty cache adds, usually negative. */
  public double settling() {
    return settling;
  }

  /** Which of {@link #order} and {@link #settling} is larger, unless their sum is negligible. */
  public Verdict verdict() {
    return verdict;
  }

  /** The verdict in one plain sentence. */
  public String explanation() {
    double whole = order + settling;
    String cause =
        switch (verdict) {
          case AGREES -> agreement(Math.abs(whole));
          case ORDER ->
              order > 0
                  ? "mostly because the order of the requests (bursts, loops, drift) helps this policy"
                  : "mostly because the order of the requests (bursts, loops, drift) hurts this policy";
          case SETTLING -> settlingCause();
        };
    return String.format(
        Locale.ROOT,
        "Observed is %.1f points %s the stationary model, %s.",
        100 * Math.abs(whole),
        whole < 0 ? "below" : "above",
        cause);
  }

  /** Under a lifetime the hit ratio follows the request rate, so its interval is not all noise. */
  private String agreement(double whole) {
    String within =
        expires && whole > ONE_POINT
            ? "which is less than the hit ratio varies over the trace"
            : "which is within noise";
    return Math.min(Math.abs(order), Math.abs(settling)) > Math.max(ONE_POINT, whole)
        ? within + ", but only because order and settling cancel out"
        : within;
  }

  /** A cold start can only lose hits, while busy periods put more requests within one lifetime. */
  private String settlingCause() {
    if (!expires) {
      return "mostly because the trace is too short for this cache to settle";
    }
    return settling > 0
        ? "mostly because the model takes the request rate to be steady, and busy periods fit more requests into a lifetime"
        : "mostly because the model takes a long run at a steady request rate, and the trace is too short, too uneven or too coarsely timed for that";
  }

  @Override
  public String toString() {
    return explanation();
  }
}
