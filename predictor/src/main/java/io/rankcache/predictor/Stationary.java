package io.rankcache.predictor;

import static java.util.Objects.requireNonNull;

import io.rankcache.EvictionPolicy;
import io.rankcache.EvictionPolicy.Kind;
import io.rankcache.predictor.Prediction.Method;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Predicts what a cache achieves in the long run when requests are independent.
 *
 * <pre>{@code
 * Stationary model = Stationary.of(Rates.zipf(0.75, 1_000_000));
 * Prediction lru = model.predict(EvictionPolicy.parse("lru"), Capacity.entries(100_000)).orElseThrow();
 * lru.hitRatio(); // 0.418166035765
 * }</pre>
 *
 * <p>An instance is thread-safe, and does only once the work that all capacities share, so keep it
 * for further questions.
 */
public final class Stationary {
  private final Rates rates;
  private @Nullable Spectrum spectrum;

  private Stationary(Rates rates) {
    this.rates = rates;
  }

  /** The model of objects that are requested at these rates. */
  public static Stationary of(Rates rates) {
    return new Stationary(requireNonNull(rates));
  }

  /** The rates that were given. */
  public Rates rates() {
    return rates;
  }

  synchronized Spectrum spectrum() {
    if (spectrum == null) {
      spectrum = new Spectrum(rates);
    }
    return spectrum;
  }

  /**
   * Predicts one cache, or says why that cannot be done.
   *
   * @throws IllegalArgumentException if the pair {@linkplain Capacity#requireUsable has no meaning}
   */
  public Outcome predict(EvictionPolicy policy, Capacity capacity) {
    capacity.requireUsable(policy, rates.hasSizes());
    return switch (policy.kind()) {
      case CAFFEINE -> Outcome.none("Caffeine's adaptive policy has no stationary formula.");
      case OPT -> Outcome.none("The optimal policy knows the future, so only a replay can tell.");
      case CUSTOM -> Outcome.none("No stationary formula is known for a policy of your own.");
      case LRU, COMPLETE_LRU, KRU, KRP, RANDOM, FIFO ->
          capacity.inBytes()
              ? new SizedModel(this, policy, capacity.amount()).predict()
              : predictEntries(policy, capacity.amount());
    };
  }

  private Outcome predictEntries(EvictionPolicy policy, long capacity) {
    if (capacity >= rates.objects() || rates.highest() == rates.lowest()) {
      double held = Math.min(1, (double) capacity / (double) rates.objects());
      double byteHitRatio = rates.highestWithBytes() > 0 ? held : Double.NaN;
      return Outcome.of(new Prediction(rates, held, byteHitRatio, Method.CLOSED_FORM, g -> held));
    }
    if (capacity == 1) {
      return atNodes(Method.CLOSED_FORM, LruModel.lru(spectrum(), 1));
    }
    if (policy.kind() == Kind.RANDOM || policy.kind() == Kind.FIFO) {
      return atNodes(Method.PRODUCT_FORM, new RandomModel(spectrum(), capacity).hits());
    }
    if (policy.kind() == Kind.KRP) {
      return isIrp(policy, capacity)
          ? Outcome.of(irp(capacity))
          : ChainModel.predict(rates, policy, capacity);
    }
    long victimRank = policy.victimRank(capacity);
    Method method =
        victimRank == 1
            ? Method.CLOSED_FORM
            : victimRank < capacity ? Method.KRU_FROM_LRU : Method.LRU_INTEGRAL;
    return atNodes(method, LruModel.kru(spectrum(), victimRank, capacity));
  }

  /** In a cache of two, no hit can rise more than one rank. */
  static boolean isIrp(EvictionPolicy policy, long capacity) {
    return policy.step() == 1 || capacity <= 2;
  }

  private Prediction irp(long capacity) {
    return IrpExact.isAffordable(rates.objects(), capacity)
        ? new IrpExact(rates, (int) capacity).prediction()
        : IrpMeanField.predict(rates, capacity);
  }

  private Outcome atNodes(Method method, double[] hits) {
    return Outcome.of(spectrum().prediction(method, hits));
  }

  /**
   * The natural logarithm of the stationary probability of one state of a full cache, whose
   * capacity is the state's length. Under {@code lru} or {@code complete-lru}, a state that names
   * every object is a complete ranking.
   *
   * @param state the group of the object in each rank, from rank 1 down; a group that recurs stands
   *     for another of its objects. Under {@code random} and {@code fifo} the order is ignored, and
   *     the probability is that of the set
   * @return negative infinity if the state holds an object that is never requested
   * @throws IllegalArgumentException if the state is empty, names an object twice or one that does
   *     not exist, or if the policy has no exact distribution at this size
   */
  public double logProbability(EvictionPolicy policy, int... state) {
    return new States(this, state.clone()).logProbability(policy);
  }

  /**
   * Estimates the requests after which a cache that began empty stays within one point of its
   * stationary hit ratio. It gives the order of magnitude, not a bound.
   *
   * @return empty except for IRP, kRP and kRU with a capacity in entries, the policies that can go
   *     on changing for far longer than they take to fill
   */
  public OptionalDouble settlingRequests(EvictionPolicy policy, Capacity capacity) {
    if (capacity.inBytes() || (policy.kind() != Kind.KRU && policy.kind() != Kind.KRP)) {
      return OptionalDouble.empty();
    }
    long entries = Math.min(capacity.amount(), rates.objects());
    Settling settling = new Settling(spectrum(), entries);
    if (entries == rates.objects()) {
      return OptionalDouble.of(settling.whileFilling(1));
    }
    if (policy.kind() == Kind.KRU) {
      double hitRatio = predict(policy, capacity).orElseThrow().hitRatio();
      return OptionalDouble.of(settling.kru(policy.victimRank(entries), hitRatio));
    }
    double logBoundaryShare = spectrum().logShareOf(IrpBand.rateAtRank(rates, entries));
    double hitRatio = IrpMeanField.predict(rates, entries).hitRatio();
    return OptionalDouble.of(settling.rankProgress(logBoundaryShare, policy.step(), hitRatio));
  }

  /** Whether {@link #settlingRequests} has no estimate, or one of at most this many requests. */
  public boolean canSettleWithin(EvictionPolicy policy, Capacity capacity, long requests) {
    return settlingRequests(policy, capacity).orElse(0) <= (double) requests;
  }

  /** A prediction, or the reason why there is none. */
  public static final class Outcome {
    private final @Nullable Prediction prediction;
    private final @Nullable String reason;

    private Outcome(@Nullable Prediction prediction, @Nullable String reason) {
      this.prediction = prediction;
      this.reason = reason;
    }

    static Outcome of(Prediction prediction) {
      return new Outcome(prediction, null);
    }

    static Outcome none(String reason) {
      return new Outcome(null, reason);
    }

    /** The prediction, if there is one. */
    public Optional<Prediction> prediction() {
      return Optional.ofNullable(prediction);
    }

    /** One sentence for people, present exactly when there is no prediction. */
    public Optional<String> reason() {
      return Optional.ofNullable(reason);
    }

    /**
     * The prediction.
     *
     * @throws NoSuchElementException with the reason, if there is none
     */
    public Prediction orElseThrow() {
      return prediction().orElseThrow(() -> new NoSuchElementException(reason));
    }

    @Override
    public String toString() {
      return String.valueOf(prediction == null ? reason : prediction);
    }
  }
}
