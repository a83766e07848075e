package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.function.IntToDoubleFunction;

/**
 * The figures behind a {@code Prediction}. Rounding may leave a ratio just outside [0, 1].
 *
 * @param byteHitRatio NaN if no requested object has any bytes
 * @param held the chance that an object of a requested group is cached
 */
public record Solution(
    RateTable rates,
    double hitRatio,
    double byteHitRatio,
    Method method,
    IntToDoubleFunction held) {

  /** Sums the ratios over all groups. */
  public static Solution summed(
      RateTable rates, Method method, IntToDoubleFunction hitProbability) {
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
    return new Solution(rates, requestsHit / requests, bytesHit / bytes, method, hitProbability);
  }

  public double hitProbability(int group) {
    return rates.isRequested(group) ? Numerics.probability(held.applyAsDouble(group)) : 0;
  }

  /** A copy with the same overall ratios, but the given method and per-group probabilities. */
  public Solution with(Method other, IntToDoubleFunction probability) {
    return new Solution(rates, hitRatio, byteHitRatio, other, probability);
  }
}
