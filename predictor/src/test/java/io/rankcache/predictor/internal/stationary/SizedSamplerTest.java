package io.rankcache.predictor.internal.stationary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Compares the sampler with brute-force computations of LRU with a capacity in bytes. */
class SizedSamplerTest {

  private static double[] sampled(double[] rates, long[] counts, long[] sizes, long capacity) {
    RateTable table = new RateTable(rates, counts, sizes, null);
    IntToDoubleFunction hits =
        new SizedSampler(new Spectrum(table), table, capacity, group -> true).hitProbabilities();
    return IntStream.range(0, rates.length).mapToDouble(hits).toArray();
  }

  @Test
  void hitProbabilities_fewObjectsMatchASumOverAllRankings() {
    double[] rates = {9, 4, 2, 1, 0.5};
    // Some sets fill the cache to the byte, such as 6 + 4 and 3 + 7.
    long[] sizes = {6, 3, 4, 7, 1};
    double[] expected = new double[rates.length];
    addRankings(rates, sizes, 0, 10, 1, expected);

    assertThat(sampled(rates, new long[] {1, 1, 1, 1, 1}, sizes, 10))
        .containsExactly(expected, within(0.001));
  }

  /** Extends a prefix of the recency ranking, given as a bit set, by each object that fits. */
  private static void addRankings(
      double[] rates, long[] sizes, int prefix, long room, double chance, double[] hits) {
    int[] rest = IntStream.range(0, rates.length).filter(n -> (prefix >> n & 1) == 0).toArray();
    double restRate = IntStream.of(rest).mapToDouble(n -> rates[n]).sum();
    for (int next : rest) {
      if (sizes[next] <= room) {
        double extended = chance * rates[next] / restRate;
        hits[next] += extended;
        addRankings(rates, sizes, prefix | 1 << next, room - sizes[next], extended, hits);
      }
    }
  }

  @Test
  void hitProbabilities_smallAndLargeObjectsMatchASimulation() {
    int[] rates = {20, 8, 5, 1};
    long[] counts = {2, 5, 100, 500};
    // The last two sizes are below 1/512 of the capacity, so they are not drawn one by one.
    long[] sizes = {2000, 600, 9, 7};
    double[] expected = simulate(rates, counts, sizes, 5000);

    assertThat(sampled(IntStream.of(rates).asDoubleStream().toArray(), counts, sizes, 5000))
        .containsExactly(expected, within(0.008));
  }

  /** The hit ratio of each group in an LRU cache, over a million independent requests. */
  private static double[] simulate(int[] rates, long[] counts, long[] sizes, long capacity) {
    int[] groupOf =
        IntStream.range(0, rates.length)
            .flatMap(group -> IntStream.generate(() -> group).limit(counts[group]))
            .toArray();
    int[] tickets =
        IntStream.range(0, groupOf.length)
            .flatMap(object -> IntStream.generate(() -> object).limit(rates[groupOf[object]]))
            .toArray();
    SplittableRandom random = new SplittableRandom(1);
    Set<Integer> cache = new LinkedHashSet<>();
    double[] requests = new double[rates.length];
    double[] hits = new double[rates.length];
    long used = 0;
    for (int request = 0; request < 1_000_000; request++) {
      int object = tickets[random.nextInt(tickets.length)];
      int group = groupOf[object];
      requests[group]++;
      if (cache.remove(object)) {
        hits[group]++;
      } else {
        used += sizes[group];
      }
      cache.add(object);
      while (used > capacity) {
        int victim = cache.iterator().next();
        cache.remove(victim);
        used -= sizes[groupOf[victim]];
      }
    }
    return IntStream.range(0, rates.length).mapToDouble(n -> hits[n] / requests[n]).toArray();
  }
}
