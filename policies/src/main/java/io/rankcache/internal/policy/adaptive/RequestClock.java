package io.rankcache.internal.policy.adaptive;

/**
 * Time, counted in requests. In a large cache a tick is several requests, so that a capacity's
 * worth of them is always a few hundred to two thousand ticks and a time fits in few bits.
 */
final class RequestClock {
  private static final int FEWEST_TICKS = 256;
  private static final int USUAL_TICKS = 768;
  private static final int MOST_TICKS = 2048;

  private long requests;
  private long ticks;
  private int requestsPerTick = 1;
  private int untilTick = 1;
  private double capacity = 1;

  void advance() {
    requests++;
    if (--untilTick == 0) {
      untilTick = requestsPerTick;
      ticks++;
    }
  }

  /** Sets the entries in a full cache. The tick's length rarely changes, as that skews ages. */
  void setCapacity(double entries) {
    capacity = entries;
    double inTicks = toTicks(entries);
    if (inTicks < FEWEST_TICKS || inTicks > MOST_TICKS) {
      requestsPerTick = (int) Math.max(1, entries / USUAL_TICKS);
      untilTick = Math.min(untilTick, requestsPerTick);
    }
  }

  /** The entries in a full cache. That many requests are the unit of time, "a capacity". */
  double capacity() {
    return capacity;
  }

  long requests() {
    return requests;
  }

  long ticks() {
    return ticks;
  }

  int now() {
    return (int) ticks;
  }

  double toTicks(double requestCount) {
    return requestCount / requestsPerTick;
  }
}
