package io.rankcache.replay;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Expiration;
import io.rankcache.predictor.Profile;
import io.rankcache.predictor.Rates;
import io.rankcache.predictor.Stationary;
import io.rankcache.predictor.internal.simulation.CacheSpec;
import io.rankcache.replay.internal.InvalidatedRates;
import io.rankcache.replay.internal.SpooledTrace;
import io.rankcache.replay.internal.Workers;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Asks the stationary model and the forecast about one workload. Where they cannot follow its
 * lifetimes or writes, a reason stands in place of the figure. Thread-safe.
 */
final class Models {
  private static final String NO_WRITES =
      "There is no prediction, since the models cannot follow this trace's writes; go by a replay.";
  private static final String NO_LOGGED =
      "There is no prediction with logged lifetimes, since the models take one fixed, positive lifetime for all objects.";

  private final Stationary stationary;
  private final @Nullable Profile profile;
  private final boolean byObject;

  /** The workload's invalidations; null if it has writes that no model follows. */
  private final @Nullable Expiration writes;

  private Models(
      Rates rates, @Nullable Profile profile, boolean byObject, @Nullable Expiration writes) {
    this.stationary = Stationary.of(rates);
    this.profile = profile;
    this.byObject = byObject;
    this.writes = writes;
  }

  static Models of(Rates rates) {
    return new Models(rates, null, true, Expiration.NONE);
  }

  /** Takes whether the profile's trace had writes, of which a profile keeps nothing. */
  static Models of(Profile profile, boolean hadWrites) {
    return new Models(profile.rates(), profile, false, hadWrites ? null : Expiration.NONE);
  }

  /** A profile may have binned its objects, so a whole trace gives the rates itself. */
  static Models of(Trace trace, SpooledTrace spooled) {
    boolean hadWrites = spooled.events().hasOperations();
    if (spooled.counts().sample().rate() < 1) {
      return of(trace.profile(), hadWrites);
    }
    return hadWrites
        ? of(trace.profile(), InvalidatedRates.of(spooled))
        : new Models(trace.rates(), trace.profile(), true, Expiration.NONE);
  }

  /** The models of a trace that had writes. Its rates are null unless all of those were deletes. */
  static Models of(Profile profile, @Nullable InvalidatedRates rates) {
    return rates == null
        ? of(profile, true)
        : new Models(rates.rates(), profile, rates.counts() == null, rates.expiration());
  }

  /** Predicts across the cores. */
  List<Predicted> predict(List<CacheSpec> setups) {
    try (Workers workers = new Workers(0)) {
      return Workers.await(workers.start(setups, this::predict));
    }
  }

  Predicted predict(CacheSpec setup) {
    // Rates that came from another process may have had to leave their sizes behind.
    Expiration base = setup.capacity().inBytes() && !stationary.rates().hasSizes() ? null : writes;
    Expiration expiration = base == null ? null : setup.expiry().addTo(base);
    if (expiration == null) {
      Stationary.Outcome none = Stationary.Outcome.none(base == null ? NO_WRITES : NO_LOGGED);
      return new Predicted(none, false, null, null, Expiration.NONE);
    }
    EvictionPolicy policy = setup.policy();
    Capacity capacity = setup.capacity();
    if (profile == null) {
      return new Predicted(
          stationary.predict(policy, capacity, expiration), true, null, null, expiration);
    }
    // A trace that spans no time has counts for rates, which the profile knows to refuse.
    boolean own =
        (byObject || !Expiration.NONE.equals(writes))
            && (setup.expiry().isNone()
                || profile.duration().filter(span -> !span.isZero()).isPresent());
    return new Predicted(
        own
            ? stationary.predict(policy, capacity, expiration)
            : profile.stationary(policy, capacity, expiration),
        own && byObject,
        profile.forecast(policy, capacity, expiration),
        expiration.isNone()
            ? unsettled(setup, (double) profile.requests() / profile.samplingRate())
            : null,
        expiration);
  }

  private @Nullable String unsettled(CacheSpec setup, double requests) {
    double needed = stationary.settlingRequests(setup.policy(), setup.capacity()).orElse(0);
    if (needed <= requests) {
      return null;
    }
    double times = Math.ceil(Math.min(needed / requests, 1e15));
    return String.format(
        Locale.ROOT,
        "This cache cannot have settled: that takes about %,d times the trace's length.",
        BigDecimal.valueOf(times).round(new MathContext(1)).longValue());
  }
}
