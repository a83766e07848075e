package io.rankcache.predictor.internal.stationary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Compares the drawn orders with the formulas for independent Poisson requests. */
class SizedArrivalsTest {
  private static final double[] RATES = {8, 2, 1};
  private static final long[] SIZES = {10, 30, 20};

  private final SplittableRandom random = new SplittableRandom(1);

  private SizedArrivals arrivals(long[] counts) {
    RateTable rates = new RateTable(RATES, counts, SIZES, null);
    return new SizedArrivals(new Spectrum(rates), rates, new int[] {0, 1, 2}, 1000, 512, random);
  }

  private void restart(SizedArrivals arrivals) {
    arrivals.restart(random.ints(arrivals.warmObjects(), 0, SizedArrivals.QUANTILES).toArray(), 0);
  }

  /** An object with a share p of the requests is among the last t with probability 1 − e^(−pt). */
  @Test
  void next_warmAndColdObjectsArriveAtTheirRates() {
    long[] counts = {50, 150, 300};
    double totalRate = 8 * 50 + 2 * 150 + 300;
    double time = 250;
    int samples = 2000;
    SizedArrivals arrivals = arrivals(counts);
    // Group 0 is warm, group 2 is cold, and group 1 has objects of both kinds.
    assertThat(arrivals.warmObjects()).isStrictlyBetween(50, 200);

    double[] arrived = new double[3];
    for (int sample = 0; sample < samples; sample++) {
      restart(arrivals);
      for (int group = arrivals.next();
          arrivals.logTime() < Math.log(time);
          group = arrivals.next()) {
        arrived[group] += 1.0 / samples / (double) counts[group];
      }
    }

    double[] expected =
        IntStream.range(0, 3)
            .mapToDouble(n -> 1 - Math.exp(-RATES[n] / totalRate * time))
            .toArray();
    assertThat(arrived).containsExactly(expected, within(0.004));
  }

  @Test
  void next_givesEachObjectOnceInTimeOrderAndThenEnds() {
    SizedArrivals arrivals = arrivals(new long[] {2, 1, 4});
    restart(arrivals);

    int[] groups = new int[7];
    double[] logTimes = new double[7];
    for (int rank = 0; rank < groups.length; rank++) {
      groups[rank] = arrivals.next();
      logTimes[rank] = arrivals.logTime();
    }

    assertThat(groups).containsExactlyInAnyOrder(0, 0, 1, 2, 2, 2, 2);
    assertThat(logTimes).isSorted();
    assertThat(arrivals.next()).isEqualTo(-1);
    assertThat(arrivals.logTime()).isEqualTo(Double.POSITIVE_INFINITY);
  }
}
