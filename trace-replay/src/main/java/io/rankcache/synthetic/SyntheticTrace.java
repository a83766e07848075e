package io.rankcache.synthetic;

import io.rankcache.replay.internal.random.Randomness;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Describes a trace and writes it. The keys are the numbers 1 to N, most popular first, and the
 * same description always gives the same bytes.
 *
 * <pre>{@code
 * SyntheticTrace.zipf(0.9, 1_000_000).sizes(4096, 1.5).write(20_000_000, "csv", out);
 * }</pre>
 *
 * <p>The methods change this description and return it. It is not safe for several threads.
 */
public final class SyntheticTrace {
  private final int objects;
  private final double exponent;
  private final boolean loop;

  private double minGap = Double.NaN;
  private long driftEvery;
  private long scanLength;
  private long scanEvery;
  private long medianSize;
  private double sizeSpread;
  private long seed;

  private SyntheticTrace(int objects, double exponent, boolean loop) {
    require(objects >= 1, "the number of objects must be at least 1, not " + objects);
    this.objects = objects;
    this.exponent = exponent;
    this.loop = loop;
  }

  /**
   * Independent requests, in which key n has the rate n<sup>-exponent</sup>.
   *
   * @throws IllegalArgumentException if the exponent is negative or not finite, or there are no
   *     objects
   */
  public static SyntheticTrace zipf(double exponent, int objects) {
    requireNonNegative(exponent, "the Zipf exponent");
    return new SyntheticTrace(objects, exponent, false);
  }

  /**
   * The keys in turn, over and over.
   *
   * @throws IllegalArgumentException if there are no objects
   */
  public static SyntheticTrace loop(int objects) {
    return new SyntheticTrace(objects, 0, true);
  }

  /**
   * Makes each key wait this long after a request, and then an exponential time at its rate. The
   * trace's times are then those of this process, in which key 1 has the rate of one a second.
   *
   * @throws IllegalArgumentException if the gap is negative or not finite, or this is a loop
   */
  public SyntheticTrace minGap(double seconds) {
    requireNonNegative(seconds, "the minimum gap");
    require(!loop, "a minimum gap needs Zipf rates; a loop has none");
    minGap = seconds;
    return this;
  }

  /**
   * Makes popularity drift: each time this many requests have passed, the least popular key becomes
   * the most popular and the others fall one place.
   *
   * @throws IllegalArgumentException if the number is below 1
   */
  public SyntheticTrace drift(long everyRequests) {
    require(everyRequests >= 1, "drift needs at least 1 request a step, not " + everyRequests);
    driftEvery = everyRequests;
    return this;
  }

  /**
   * Ends each stretch of {@code every} requests with a scan of keys that are requested just once,
   * numbered from N + 1.
   *
   * @throws IllegalArgumentException unless 1 &le; length &le; every
   */
  public SyntheticTrace scans(long length, long every) {
    require(
        length >= 1 && length <= every,
        "a scan's length must be from 1 to its period of " + every + " requests, not " + length);
    scanLength = length;
    scanEvery = every;
    return this;
  }

  /**
   * Gives each key a log-normal size, unrelated to its popularity, of at least one byte.
   *
   * @param spread the standard deviation of the size's natural logarithm
   * @throws IllegalArgumentException if the median is below 1, or the spread negative or not finite
   */
  public SyntheticTrace sizes(long medianBytes, double spread) {
    require(medianBytes >= 1, "the median size must be at least 1 byte, not " + medianBytes);
    requireNonNegative(spread, "the spread of sizes");
    medianSize = medianBytes;
    sizeSpread = spread;
    return this;
  }

  /** Chooses the random numbers. The default is 0. */
  public SyntheticTrace seed(long seed) {
    this.seed = seed;
    return this;
  }

  /**
   * Writes the trace and flushes the stream, which stays open. Times start with the year 2025 and,
   * unless there is a minimum gap, advance by 10 ms a request. A format that must give a size gives
   * 1 where none was asked for.
   *
   * @param format {@code keys}, {@code csv}, {@code combined} or {@code oracleGeneral}
   * @throws IllegalArgumentException before writing anything, if there are no requests or the
   *     format is unknown or has no room for sizes; or once a value is reached that the format
   *     cannot hold
   * @throws IOException if the stream cannot be written
   */
  public void write(long requests, String format, OutputStream out) throws IOException {
    require(requests >= 1, "the number of requests must be at least 1, not " + requests);
    Sizes sizes = new Sizes(medianSize, sizeSpread, seed);
    TraceWriter.named(format, sizes).write(this::arrivals, requests, new ByteWriter(out));
  }

  private Arrivals arrivals() {
    UniformRandomProvider random = Randomness.REQUESTS.seeded(seed);
    Arrivals arrivals;
    if (loop) {
      arrivals = Arrivals.loop(objects);
    } else if (Double.isNaN(minGap)) {
      arrivals = Arrivals.zipf(objects, exponent, random);
    } else {
      arrivals = new RenewalArrivals(objects, exponent, minGap, random);
    }
    return driftEvery == 0 && scanLength == 0
        ? arrivals
        : new DisturbedArrivals(arrivals, objects, driftEvery, scanLength, scanEvery);
  }

  private static void requireNonNegative(double value, String what) {
    require(value >= 0 && Double.isFinite(value), what + " must be 0 or more, not " + value);
  }

  private static void require(boolean condition, String complaint) {
    if (!condition) {
      throw new IllegalArgumentException(complaint);
    }
  }
}
