package io.rankcache.predictor;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.internal.lifetime.ExpiringModel;
import io.rankcache.predictor.internal.simulation.Bracket;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

/**
 * The smallest capacity at which a model reaches a hit ratio, or why there is none.
 *
 * <pre>{@code
 * Sizing sizing = Sizing.byForecast(profile, policy, 0.9, Capacity.Unit.ENTRIES);
 * sizing.capacity().ifPresent(capacity -> builder.maximumSize(capacity.amount()));
 * }</pre>
 *
 * <p>The capacity found reaches the target, and one entry or byte less does not. The search climbs
 * from below, so where more room can mean fewer hits it finds the first crossing, unless the hit
 * ratio falls back within one step of the climb. Instances are immutable.
 */
public final class Sizing {

  /** How a search ended. */
  public enum Outcome {
    /** Some capacity reaches the target. */
    REACHED,
    /** Even a cache that holds everything falls short. */
    OUT_OF_REACH,
    /** The model has no figures for the policy. */
    UNAVAILABLE
  }

  /** Lets 9 of 10 equal objects reach 0.9 despite rounding. */
  private static final double ROUNDING = 1e-12;

  private static final int SECANT_STEPS = 4;

  /** A model's answer at one capacity. Where it has none, the hit ratio is NaN and has a note. */
  private record Point(long amount, double hitRatio, boolean exact, Optional<String> note) {
    static Point none(long amount, String reason) {
      return new Point(amount, Double.NaN, false, Optional.of(reason));
    }

    boolean isKnown() {
      return !Double.isNaN(hitRatio);
    }
  }

  private final Outcome outcome;
  private final Capacity.Unit unit;
  private final Point point;
  private final double ceiling;

  private Sizing(Outcome outcome, Capacity.Unit unit, Point point, double ceiling) {
    this.outcome = outcome;
    this.unit = unit;
    this.point = point;
    this.ceiling = ceiling;
  }

  /**
   * Sizes a cache that starts empty and serves the profile's trace in its order.
   *
   * @throws IllegalArgumentException if the target is not above 0 and at most 1, or the unit is
   *     bytes and there are no sizes or the policy counts entries
   */
  public static Sizing byForecast(
      Profile profile, EvictionPolicy policy, double target, Capacity.Unit unit) {
    return byForecast(profile, policy, target, unit, Expiration.NONE);
  }

  /**
   * Sizes by {@link Profile#forecast(EvictionPolicy, Capacity, Expiration)}, which is unavailable
   * if an entry could expire or be invalidated during the trace.
   *
   * @throws IllegalArgumentException as it does without an expiration
   */
  public static Sizing byForecast(
      Profile profile,
      EvictionPolicy policy,
      double target,
      Capacity.Unit unit,
      Expiration expiration) {
    LongFunction<Point> model =
        amount -> {
          Forecast forecast = profile.forecast(policy, new Capacity(amount, unit), expiration);
          return forecast.isAvailable()
              ? new Point(amount, forecast.hitRatio(), false, forecast.caution())
              : Point.none(amount, forecast.reason());
        };
    return new Search(model, target, unit, profile.forecaster.ceiling())
        .run(profile.everything(unit), 1.25);
  }

  /**
   * Sizes a cache in the long run, for independent requests at the profile's rates.
   *
   * @throws IllegalArgumentException as {@link #byForecast} does
   */
  public static Sizing byStationary(
      Profile profile, EvictionPolicy policy, double target, Capacity.Unit unit) {
    return byStationary(profile, policy, target, unit, Expiration.NONE);
  }

  /**
   * Sizes a cache whose entries expire or are invalidated, at the profile's rates.
   *
   * @throws IllegalArgumentException as {@link #byForecast} does, or if invalidation rates are
   *     given for other groups than the profile's
   */
  public static Sizing byStationary(
      Profile profile,
      EvictionPolicy policy,
      double target,
      Capacity.Unit unit,
      Expiration expiration) {
    Rates rates = profile.model(unit, expiration).rates();
    return byStationary(
        capacity -> profile.stationary(policy, capacity, expiration),
        rates,
        target,
        unit,
        profile.duration().isPresent() ? expiration : Expiration.NONE);
  }

  /**
   * Sizes a cache in the long run, for independent requests at these rates.
   *
   * @throws IllegalArgumentException as {@link #byForecast} does
   */
  public static Sizing byStationary(
      Rates rates, EvictionPolicy policy, double target, Capacity.Unit unit) {
    return byStationary(rates, policy, target, unit, Expiration.NONE);
  }

  /**
   * Sizes a cache whose entries expire or are invalidated, at these rates a second.
   *
   * @throws IllegalArgumentException as {@link #byForecast} does, or if invalidation rates are
   *     given for other groups than these
   */
  public static Sizing byStationary(
      Rates rates,
      EvictionPolicy policy,
      double target,
      Capacity.Unit unit,
      Expiration expiration) {
    Stationary stationary = Stationary.of(rates);
    return byStationary(
        capacity -> stationary.predict(policy, capacity, expiration),
        rates,
        target,
        unit,
        expiration);
  }

  private static Sizing byStationary(
      Function<Capacity, Stationary.Outcome> predict,
      Rates rates,
      double target,
      Capacity.Unit unit,
      Expiration expiration) {
    LongFunction<Point> model =
        amount -> {
          Stationary.Outcome outcome = predict.apply(new Capacity(amount, unit));
          return outcome
              .prediction()
              .map(found -> new Point(amount, found.hitRatio(), found.exact(), Optional.empty()))
              .orElseGet(() -> Point.none(amount, outcome.reason().orElseThrow()));
        };
    long everything =
        unit == Capacity.Unit.BYTES && rates.hasSizes() ? bytes(rates) : rates.objects();
    if (expiration.isNone()) {
      return new Search(model, target, unit, 1).run(everything, 8);
    }
    ExpiringModel expiring = expiration.model(rates);
    Sizing found =
        new Search(model, target, unit, expiring.withNoBound().hitRatio()).run(everything, 8);
    return found.outcome == Outcome.OUT_OF_REACH ? found.withNote(expiring.ceilingCause()) : found;
  }

  private Sizing withNote(String note) {
    return new Sizing(
        outcome,
        unit,
        new Point(point.amount(), point.hitRatio(), point.exact(), Optional.of(note)),
        ceiling);
  }

  private static long bytes(Rates rates) {
    try {
      return IntStream.range(0, rates.groups())
          .filter(group -> rates.rate(group) > 0)
          .mapToLong(group -> Math.multiplyExact(rates.count(group), rates.size(group)))
          .reduce(0, Math::addExact);
    } catch (ArithmeticException beyondAnyCapacity) {
      return Long.MAX_VALUE;
    }
  }

  private record Search(
      LongFunction<Point> model, double target, Capacity.Unit unit, double ceiling) {
    Search {
      if (!(target > 0 && target <= 1)) {
        throw new IllegalArgumentException(
            "a target hit ratio must be above 0 and at most 1, as in 0.9, not " + target);
      }
    }

    Sizing run(long everything, double growth) {
      Point top = model.apply(Math.max(1, everything));
      if (!top.isKnown()) {
        return new Sizing(Outcome.UNAVAILABLE, unit, top, ceiling);
      }
      if (!reaches(top)) {
        return new Sizing(Outcome.OUT_OF_REACH, unit, top, top.hitRatio());
      }
      Bracket<Point> ends = new Bracket<>(new Point(0, 0, true, Optional.empty()), top);
      // A target of 1 needs every object to fit, though the hit ratio may round to 1 sooner.
      ends = target < 1 ? ends.narrow(trials(ends, growth), this::reaches) : ends;
      Point low = ends.tooSmall();
      Point high = ends.enough();
      if (!low.isKnown()) {
        return new Sizing(Outcome.UNAVAILABLE, unit, low, ceiling);
      }
      Point found =
          new Point(high.amount(), high.hitRatio(), high.exact() && low.exact(), high.note());
      return new Sizing(Outcome.REACHED, unit, found, ceiling);
    }

    /** Climbs by a factor until the target is reached, then narrows the last step. */
    private BiFunction<Point, Point, Optional<Point>> trials(Bracket<Point> start, double growth) {
      return new BiFunction<>() {
        private Point older = start.tooSmall();
        private Point newer = start.enough();
        private long widthBefore = Long.MAX_VALUE;
        private int step;

        @Override
        public Optional<Point> apply(Point low, Point high) {
          long width = high.amount() - low.amount();
          if (width <= 1) {
            return Optional.empty();
          }
          boolean checks = ++step % SECANT_STEPS == 0;
          long amount = Math.max(low.amount() + 1, (long) ((double) low.amount() * growth));
          if (amount >= high.amount()) {
            // A prediction can take a second, so use the secant method, and bisect if it stalls.
            boolean stalled = checks && width > widthBefore / 2;
            double secant = secant(older, newer);
            amount =
                !stalled && secant >= (double) low.amount() && secant <= (double) high.amount()
                    ? Math.max(low.amount() + 1, Math.min(high.amount() - 1, Math.round(secant)))
                    : low.amount() + width / 2;
          }
          widthBefore = checks ? width : widthBefore;
          older = newer;
          newer = model.apply(amount);
          if (unit == Capacity.Unit.ENTRIES && !newer.isKnown() && low.isKnown()) {
            // kRP has a solution only for small caches, which a large step may have skipped.
            newer = model.apply(low.amount() + 1);
          }
          return Optional.of(newer);
        }
      };
    }

    /** Where the line through two points meets the target: not finite if it does not. */
    private double secant(Point a, Point b) {
      double slope = (b.hitRatio() - a.hitRatio()) / (double) (b.amount() - a.amount());
      return (double) b.amount() + (target - b.hitRatio()) / slope;
    }

    private boolean reaches(Point point) {
      return point.hitRatio() >= target * (1 - ROUNDING);
    }
  }

  /** How the search ended. */
  public Outcome outcome() {
    return outcome;
  }

  /** The smallest capacity that reaches the target, if one was found. */
  public Optional<Capacity> capacity() {
    return outcome == Outcome.REACHED
        ? Optional.of(new Capacity(point.amount(), unit))
        : Optional.empty();
  }

  /**
   * The model's hit ratio at that capacity, or the ceiling if the target is out of reach.
   *
   * @throws NoSuchElementException if the model is unavailable
   */
  public double hitRatio() {
    if (outcome == Outcome.UNAVAILABLE) {
      throw new NoSuchElementException(point.note().orElseThrow());
    }
    return point.hitRatio();
  }

  /**
   * The most that any capacity gives. By forecast that is all but first requests. In the long run
   * it is 1, or under an {@link Expiration} the hit ratio of a cache that never evicts.
   */
  public double ceiling() {
    return ceiling;
  }

  /** Whether the answer rests on exact stationary values alone. A forecast's never does. */
  public boolean isExact() {
    return point.exact();
  }

  /**
   * One sentence: the forecast's caution at the capacity, why the model is unavailable, or which
   * part of an {@link Expiration} puts the target out of reach.
   */
  public Optional<String> note() {
    return point.note();
  }

  @Override
  public String toString() {
    return outcome + capacity().map(capacity -> " at " + capacity).orElse("");
  }
}
