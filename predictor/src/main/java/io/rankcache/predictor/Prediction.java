package io.rankcache.predictor;

import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;

/** What one cache achieves in the long run under independent requests. Immutable. */
public final class Prediction {
  private final Rates rates;
  private final double hitRatio;
  private final double byteHitRatio;
  private final Method method;
  private final IntToDoubleFunction hitProbability;

  /** Takes NaN for a byte hit ratio that does not apply. */
  Prediction(
      Rates rates,
      double hitRatio,
      double byteHitRatio,
      Method method,
      IntToDoubleFunction hitProbability) {
    this.rates = rates;
    this.hitRatio = Numerics.probability(hitRatio);
    this.byteHitRatio = Numerics.probability(byteHitRatio);
    this.method = method;
    this.hitProbability = hitProbability;
  }

  /** Sums the ratios over all groups. */
  static Prediction summed(Rates rates, Method method, IntToDoubleFunction hitProbability) {
    double requests = 0;
    double requestsHit = 0;
    double bytes = 0;
    double bytesHit = 0;
    for (int group = 0; group < rates.groups(); group++) {
      if (!rates.isRequested(group)) {
        continue;
      }
      double hit = hitProbability.applyAsDouble(group);
      double count = (double) rates.count(group);
      double share = rates.rate(group) / rates.highest() * count;
      requests += share;
      requestsHit += share * hit;
      if (rates.hasSizes() && rates.size(group) > 0) {
        share = rates.rate(group) / rates.highestWithBytes() * count * (double) rates.size(group);
        bytes += share;
        bytesHit += share * hit;
      }
    }
    return new Prediction(rates, requestsHit / requests, bytesHit / bytes, method, hitProbability);
  }

  /** The share of requests that hit. */
  public double hitRatio() {
    return hitRatio;
  }

  /** The share of requested bytes that hit; empty if there are no sizes, or all are zero. */
  public OptionalDouble byteHitRatio() {
    return Double.isNaN(byteHitRatio) ? OptionalDouble.empty() : OptionalDouble.of(byteHitRatio);
  }

  /** Whether every figure here is within about 1e-9 of the model's true value. */
  public boolean exact() {
    return method.exact && rates.caveat() == null;
  }

  /** A few words for people on how the figures were computed. */
  public String method() {
    return rates.caveat() == null ? method.description : method.description + "; " + rates.caveat();
  }

  /**
   * The chance that a given object of a group is cached, computed on demand. It is 0 for an object
   * that is never requested.
   *
   * @param group an index into the {@link Rates}, from 0
   * @throws IndexOutOfBoundsException if there is no such group
   */
  public double hitProbability(int group) {
    return rates.isRequested(group) ? Numerics.probability(hitProbability.applyAsDouble(group)) : 0;
  }

  Method how() {
    return method;
  }

  /** The same ratios by another method, with other probabilities for the groups. */
  Prediction with(Method other, IntToDoubleFunction probability) {
    return new Prediction(rates, hitRatio, byteHitRatio, other, probability);
  }

  @Override
  public String toString() {
    return hitRatio + (exact() ? " (exact: " : " (approximate: ") + method() + ")";
  }

  /** The ways to a stationary figure. */
  enum Method {
    CLOSED_FORM("closed form", true),
    LRU_INTEGRAL("integral over the occupancy distribution", true),
    KRU_FROM_LRU("reduction to LRU at size K", true),
    PRODUCT_FORM("product form by Fourier inversion", true),
    RANK_SETS("sum over sets of ranks", true),
    CHAIN("Markov chain solved", true),
    PREFIX_SETS("sum over the prefixes that fit", true),
    CONVOLUTION("convolution of sizes and quadrature", true),
    ONE_OBJECT_ROOT("closed form for random leaves under a root of one object", true),
    FLOW_BALANCE("flow balance", false),
    MEAN_FIELD("mean field", false),
    SAMPLED_RANKINGS("sampled rankings", false),
    CHARACTERISTIC_TIME("characteristic time", false);

    private final String description;
    private final boolean exact;

    Method(String description, boolean exact) {
      this.description = description;
      this.exact = exact;
    }
  }
}
