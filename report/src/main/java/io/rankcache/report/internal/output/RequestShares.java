package io.rankcache.report.internal.output;

import io.rankcache.predictor.Rates;
import java.util.stream.IntStream;

/** Each object's share of all requests, from rates in any unit, scaled so that no sum overflows. */
public final class RequestShares {
  private final Rates rates;
  private final double highest;
  private final double total;

  public RequestShares(Rates rates) {
    this.rates = rates;
    highest = IntStream.range(0, rates.groups()).mapToDouble(rates::rate).max().orElseThrow();
    total =
        IntStream.range(0, rates.groups())
            .mapToDouble(group -> rates.rate(group) / highest * (double) rates.count(group))
            .sum();
  }

  /** The share of one object of a group. */
  public double of(int group) {
    return rates.rate(group) / highest / total;
  }

  /** The shares that are above zero, one for each such group, in the groups' order. */
  public double[] positive() {
    return IntStream.range(0, rates.groups()).mapToDouble(this::of).filter(x -> x > 0).toArray();
  }
}
