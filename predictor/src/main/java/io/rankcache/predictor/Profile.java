package io.rankcache.predictor;

import static java.util.Objects.requireNonNull;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.internal.forecast.Forecaster;
import io.rankcache.predictor.internal.forecast.GapShape;
import io.rankcache.predictor.internal.profile.ProfileScan;
import io.rankcache.predictor.internal.profile.Source;
import io.rankcache.predictor.internal.profile.ZipfEstimator;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What prediction needs to know of a trace: how often objects are requested, and how soon again.
 *
 * <pre>{@code
 * Profile profile = Profile.fitter(requests).duration(Duration.ofHours(24)).fit();
 * double hitRatio = profile.forecast(policy, Capacity.entries(10_000)).hitRatio();
 * }</pre>
 *
 * <p>A profile holds no keys, and its size is bounded whatever the trace's. If the trace is a hash
 * sample of the keys, counts and gaps are the sample's, while rates, forecasts and sizes of caches
 * are for the whole. Instances are immutable and thread-safe.
 */
public final class Profile {

  /**
   * A bar of a reuse histogram. A request's gap is its position less that of the previous request
   * for the same object, so an immediate repeat has gap 1 and a first request has none.
   *
   * @param shortest no gap in the bin is shorter
   * @param longest no gap in the bin is longer
   * @param requests the requests with such a gap
   */
  public record ReuseBin(long shortest, long longest, long requests) {}

  /** Gathers what is known of a trace beside its requests. Every setting is optional. */
  public static final class Fitter {
    private final Function<@Nullable IntToLongFunction, ProfileTables> tables;
    private @Nullable IntToLongFunction sizes;
    private String format = "unknown";
    private long filtered;
    private long skipped;
    private Optional<Duration> duration = Optional.empty();
    private double samplingRate = 1;

    private Fitter(Function<@Nullable IntToLongFunction, ProfileTables> tables) {
      this.tables = tables;
    }

    /** Gives each object's size in bytes, by its number. */
    public Fitter sizes(IntToLongFunction sizes) {
      this.sizes = requireNonNull(sizes);
      return this;
    }

    /** Gives the time that the trace spans, which makes rates per second. */
    public Fitter duration(Duration duration) {
      this.duration = Optional.of(duration);
      return this;
    }

    /** Says that the requests are all those for this share of the keys, chosen by hash. */
    public Fitter samplingRate(double samplingRate) {
      this.samplingRate = samplingRate;
      return this;
    }

    /** Records the format that was read, and what was left out of the requests. */
    public Fitter source(String format, long filtered, long skipped) {
      this.format = requireNonNull(format);
      this.filtered = filtered;
      this.skipped = skipped;
      return this;
    }

    /**
     * Scans the requests once, using 16 bytes for each object.
     *
     * @throws IllegalArgumentException if there is no request, a size, count or duration is
     *     negative, the sampling rate is not above 0 and at most 1, or the format's name is over
     *     1,000 characters
     */
    public Profile fit() {
      Source source = new Source(format, filtered, skipped, duration, samplingRate);
      return new Profile(tables.apply(sizes), source);
    }
  }

  private static final double MAX_OBJECTS = 0x1p61;

  private final ProfileTables summary;
  private final Source source;
  private final GapShape shape;
  final Forecaster forecaster;
  private final ProfileRates rates;

  private Profile(ProfileTables summary, Source source) {
    if ((double) summary.objects() / source.samplingRate() > MAX_OBJECTS) {
      throw new IllegalArgumentException(
          "a sampling rate of " + source.samplingRate() + " implies more than 2^61 objects");
    }
    this.summary = summary;
    this.source = source;
    shape = new GapShape(summary);
    forecaster = new Forecaster(summary, shape, source.samplingRate());
    rates = new ProfileRates(summary, source);
  }

  /** Begins a fit. Objects that are never requested play no part in it. */
  public static Fitter fitter(Requests requests) {
    requireNonNull(requests);
    return new Fitter(sizes -> ProfileScan.summarize(requests, sizes));
  }

  /** Begins to rebuild a profile from its {@link #tables}, which already hold any sizes. */
  public static Fitter from(ProfileTables tables) {
    ProfileTables copy = tables.copy();
    return new Fitter(
        sizes -> {
          if (sizes != null) {
            throw new IllegalArgumentException("sizes cannot be added to tables; fit the requests");
          }
          return copy;
        });
  }

  /** A copy of the counts that predictions are made from. */
  public ProfileTables tables() {
    return summary.copy();
  }

  /** The requests that were fitted. */
  public long requests() {
    return summary.requests();
  }

  /** The distinct objects among them. */
  public long objects() {
    return summary.objects();
  }

  /** The name of the trace's format. */
  public String format() {
    return source.format();
  }

  /** The well-formed requests that rules left out. */
  public long filtered() {
    return source.filtered();
  }

  /** The lines that held no request. */
  public long skipped() {
    return source.skipped();
  }

  /** The time that the trace spans, if that is known and not zero. */
  public Optional<Duration> duration() {
    return source.duration();
  }

  /** The share of keys that the trace kept. */
  public double samplingRate() {
    return source.samplingRate();
  }

  /** Whether the trace kept only some of the keys. */
  public boolean isSample() {
    return source.samplingRate() < 1;
  }

  /** Whether objects have sizes, without which no capacity can be in bytes. */
  public boolean hasSizes() {
    return summary.sizes() != null;
  }

  /** The sum of the distinct objects' sizes, if they have any; at most the largest long. */
  public OptionalLong bytes() {
    ProfileTables.Sizes sizes = summary.sizes();
    return sizes == null ? OptionalLong.empty() : OptionalLong.of(sizes.bytes());
  }

  /** The share of objects that were requested just once. */
  public double seenOnceShare() {
    return (double) seenOnce() / (double) objects();
  }

  /** The chance that the next request is for an object not yet seen, by Good–Turing. */
  public double unseenMass() {
    return (double) seenOnce() / (double) requests();
  }

  /**
   * Fits a Zipf law, anew at each call. Empty if the counts cannot tell one exponent from another,
   * because there is one object or none was requested twice.
   */
  public Optional<ZipfFit> zipf() {
    return ZipfEstimator.fit(summary.counts(), samplingRate());
  }

  /** The histogram of gaps, shortest first, without its empty bins. */
  public List<ReuseBin> reuse() {
    return Arrays.stream(summary.gaps()).map(row -> new ReuseBin(row[0], row[1], row[2])).toList();
  }

  /** A coarser histogram for each of up to 256 stretches, which are equal but for the last. */
  public List<List<ReuseBin>> reuseByStretch() {
    return Arrays.stream(summary.stretches())
        .map(
            row ->
                IntStream.range(1, row.length)
                    .filter(bin -> row[bin] > 0)
                    .mapToObj(
                        bin -> new ReuseBin(shape.shortest(bin), shape.longest(bin), row[bin]))
                    .toList())
        .toList();
  }

  /**
   * The objects' rates, in groups and with their sizes: per second if there is a duration, else per
   * trace. No prediction from them is called exact if they were sampled or binned.
   */
  public Rates rates() {
    return rates.withSizes();
  }

  /**
   * The stationary prediction for independent requests at the fitted rates. Where sizes had to be
   * binned and counts did not, a capacity in entries is predicted from the counts alone.
   *
   * @throws IllegalArgumentException if the capacity is in bytes and there are no sizes, or the
   *     policy counts entries
   */
  public Stationary.Outcome stationary(EvictionPolicy policy, Capacity capacity) {
    return stationary(policy, capacity, Expiration.NONE);
  }

  /**
   * The stationary prediction for a cache whose entries also expire or are invalidated. A profile
   * with no {@link #duration} has none.
   *
   * @param expiration any invalidation rates by group are for the groups of {@link #rates}
   * @throws IllegalArgumentException as {@link Stationary#predict(EvictionPolicy, Capacity,
   *     Expiration)} does
   */
  public Stationary.Outcome stationary(
      EvictionPolicy policy, Capacity capacity, Expiration expiration) {
    capacity.requireUsable(policy, hasSizes());
    return expiration.isNone() || duration().isPresent()
        ? model(capacity.unit(), expiration).predict(policy, capacity, expiration)
        : Stationary.Outcome.none(
            "The profile spans no time, so it has no rates a second to set against a lifetime.");
  }

  Stationary model(Capacity.Unit unit, Expiration expiration) {
    // The model for bytes always has the groups of rates().
    return rates.stationary(expiration.hasRatesByGroup() ? Capacity.Unit.BYTES : unit);
  }

  /**
   * The hit ratio that a replay from an empty cache would give. It does not replay, and takes
   * milliseconds.
   *
   * @throws IllegalArgumentException if the capacity is in bytes and there are no sizes, or the
   *     policy counts entries
   */
  public Forecast forecast(EvictionPolicy policy, Capacity capacity) {
    return new Forecast(forecaster.forecast(policy, capacity));
  }

  /**
   * The forecast for a cache whose entries also expire or are invalidated. A profile counts gaps in
   * requests and not in time, so there is a figure only if no entry could be removed within the
   * trace's {@link #duration}.
   *
   * @throws IllegalArgumentException as {@link #forecast(EvictionPolicy, Capacity)} does
   */
  public Forecast forecast(EvictionPolicy policy, Capacity capacity, Expiration expiration) {
    capacity.requireUsable(policy, hasSizes());
    return expiration.isNone() || duration().filter(expiration::outlasts).isPresent()
        ? forecast(policy, capacity)
        : Forecast.none(
            "There is no forecast with expiry or invalidation, since a profile does not keep when requests came.");
  }

  /** A capacity that just holds every object of the whole trace. */
  long everything(Capacity.Unit unit) {
    long fitted = unit == Capacity.Unit.BYTES ? bytes().orElse(1) : objects();
    return Math.max(1, isSample() ? (long) ((double) fitted / samplingRate() + 2) : fitted);
  }

  private long seenOnce() {
    long[] rarest = summary.counts()[summary.counts().length - 1];
    return rarest[0] == rarest[1] ? rarest[0] : 0;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Profile that
        && source.equals(that.source)
        && summary.equals(that.summary);
  }

  @Override
  public int hashCode() {
    return Objects.hash(source, summary);
  }

  @Override
  public String toString() {
    return "Profile of " + requests() + " requests for " + objects() + " objects";
  }
}
