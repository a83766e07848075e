package io.rankcache.network;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rankcache.replay.internal.random.Randomness;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.GuideTableDiscreteSampler;
import org.jspecify.annotations.Nullable;

/**
 * Independent requests for one leaf. Given their number, the arrival times of a Poisson process are
 * uniformly distributed, so each leaf can be generated alone and the merged requests are still
 * independent.
 */
final class RateFeed implements Feed {
  private final int[] objects;
  private final double[] rates;
  private final long requests;
  private final long seed;

  private RateFeed(int[] objects, double[] rates, long requests, long seed) {
    this.objects = objects;
    this.rates = rates;
    this.requests = requests;
    this.seed = seed;
  }

  /**
   * Shares some requests among leaves in proportion to their total rates.
   *
   * @param asCounts whether to express the rates as expected request counts, the unit of leaves
   *     with traces
   */
  static List<RateFeed> sharing(
      List<Map<String, Double>> leaves,
      long requests,
      boolean asCounts,
      long seed,
      Catalogue catalogue) {
    List<double[]> rates =
        leaves.stream()
            .map(leaf -> leaf.values().stream().mapToDouble(Double::doubleValue).toArray())
            .toList();
    double highest = rates.stream().flatMapToDouble(Arrays::stream).max().orElseThrow();
    double[] totals =
        rates.stream()
            .mapToDouble(leaf -> Arrays.stream(leaf).map(r -> r / highest).sum())
            .toArray();
    double scale = (double) requests / Arrays.stream(totals).sum();
    UniformRandomProvider random = Randomness.REQUESTS.seeded(seed);
    DiscreteSampler nextLeaf = sampler(totals, random);
    long[] counts = new long[totals.length];
    for (long request = 0; request < requests; request++) {
      counts[nextLeaf.sample()]++;
    }
    return IntStream.range(0, leaves.size())
        .mapToObj(
            leaf ->
                new RateFeed(
                    leaves.get(leaf).keySet().stream()
                        .mapToInt(key -> catalogue.add(key.getBytes(UTF_8), key, 0))
                        .toArray(),
                    Arrays.stream(rates.get(leaf))
                        .map(
                            rate ->
                                asCounts
                                    ? Math.max(Double.MIN_VALUE, rate / highest * scale)
                                    : rate)
                        .toArray(),
                    counts[leaf],
                    random.nextLong()))
        .toList();
  }

  private static DiscreteSampler sampler(double[] weights, UniformRandomProvider random) {
    double highest = Arrays.stream(weights).max().orElseThrow();
    return GuideTableDiscreteSampler.of(
        random, Arrays.stream(weights).map(w -> w / highest).toArray());
  }

  @Override
  public int[] objects() {
    return objects;
  }

  @Override
  public double[] rates() {
    return rates;
  }

  @Override
  public boolean hasSizes() {
    return false;
  }

  @Override
  public long requests() {
    return requests;
  }

  @Override
  public Cursor cursor(@Nullable Span span) {
    UniformRandomProvider random = Randomness.REQUESTS.seeded(seed);
    DiscreteSampler nextObject = sampler(rates, random);
    return new Cursor() {
      private long left = requests;

      /** The share of the span that is still ahead. */
      private double ahead = 1;

      @Override
      boolean advance() {
        if (left == 0) {
          return false;
        }
        // Draws the minimum of the remaining uniform times, so that times come out sorted.
        ahead *= Math.pow(1 - random.nextDouble(), 1.0 / (double) left--);
        time =
            span == null
                ? time + 1
                : span.first() + (long) ((1 - ahead) * (double) (span.last() - span.first()));
        object = objects[nextObject.sample()];
        return true;
      }
    };
  }
}
