package io.rankcache.predictor.internal.stationary;

import io.rankcache.EvictionPolicy;
import io.rankcache.internal.policy.PolicyTraits;
import io.rankcache.internal.policy.PolicyTraits.Family;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.internal.math.Numerics;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Chooses the method for a policy and capacity. Thread-safe. */
public final class Solver {
  final RateTable rates;
  private @Nullable Spectrum spectrum;

  public Solver(RateTable rates) {
    this.rates = rates;
  }

  synchronized Spectrum spectrum() {
    if (spectrum == null) {
      spectrum = new Spectrum(rates);
    }
    return spectrum;
  }

  public Solution solve(EvictionPolicy policy, Capacity capacity) throws NoSolutionException {
    if (PolicyTraits.of(policy).family() == Family.NONE) {
      throw noFormula(policy);
    }
    return capacity.inBytes()
        ? new SizedModel(this, policy, capacity.amount()).solve()
        : inEntries(policy, capacity.amount());
  }

  static NoSolutionException noFormula(EvictionPolicy policy) {
    PolicyTraits traits = PolicyTraits.of(policy);
    return new NoSolutionException(
        switch (traits.engine()) {
          case CAFFEINE -> "Caffeine's W-TinyLFU has no stationary formula.";
          case BELADY -> "The optimal policy knows the future, so only a replay can tell.";
          case RANKING, FLUSHING_LRU ->
              "No stationary formula is known for %s."
                  .formatted(
                      traits.spellings().isEmpty() ? "a policy of your own" : "'" + policy + "'");
        });
  }

  Solution inEntries(EvictionPolicy policy, long capacity) throws NoSolutionException {
    if (capacity >= rates.objects() || rates.highest() == rates.lowest()) {
      double held = Math.min(1, (double) capacity / (double) rates.objects());
      double byteHitRatio = rates.highestWithBytes() > 0 ? held : Double.NaN;
      return new Solution(rates, held, byteHitRatio, Method.CLOSED_FORM, group -> held);
    }
    if (capacity == 1) {
      return kru(1, 1);
    }
    return switch (PolicyTraits.of(policy).family()) {
      case LRU, KRU -> kru(policy.victimRank(capacity), capacity);
      case RANDOM, FIFO ->
          spectrum().solution(Method.PRODUCT_FORM, new RandomModel(spectrum(), capacity).hits());
      case KRP ->
          isIrp(policy, capacity) ? irp(capacity) : ChainModel.predict(rates, policy, capacity);
      case NONE -> throw noFormula(policy);
    };
  }

  private Solution kru(long victimRank, long capacity) {
    Method method =
        victimRank == 1
            ? Method.CLOSED_FORM
            : victimRank < capacity ? Method.KRU_FROM_LRU : Method.LRU_INTEGRAL;
    return spectrum().solution(method, LruModel.kru(spectrum(), victimRank, capacity));
  }

  /** Whether kRP acts as IRP: its step is 1, or the cache is too small for a longer step. */
  static boolean isIrp(EvictionPolicy policy, long capacity) {
    return policy.step() == 1 || capacity <= 2;
  }

  private Solution irp(long capacity) {
    return IrpExact.isAffordable(rates.objects(), capacity)
        ? new IrpExact(rates, (int) capacity).solution()
        : IrpMeanField.predict(rates, capacity);
  }

  /** The requests needed to settle; see {@link Settling}. Empty except for kRU, IRP and kRP. */
  public OptionalDouble settlingRequests(EvictionPolicy policy, long capacity) {
    Family family = PolicyTraits.of(policy).family();
    if (family != Family.KRU && family != Family.KRP) {
      return OptionalDouble.empty();
    }
    long entries = Math.min(capacity, rates.objects());
    Settling settling = new Settling(spectrum(), entries);
    if (entries == rates.objects()) {
      return OptionalDouble.of(settling.whileFilling(1));
    }
    if (family == Family.KRU) {
      long victimRank = policy.victimRank(entries);
      return OptionalDouble.of(settling.kru(victimRank, kru(victimRank, entries).hitRatio()));
    }
    double logBoundaryShare = spectrum().logShareOf(IrpBand.rateAtRank(rates, entries));
    double hitRatio = Numerics.probability(IrpMeanField.predict(rates, entries).hitRatio());
    return OptionalDouble.of(settling.rankProgress(logBoundaryShare, policy.step(), hitRatio));
  }
}
