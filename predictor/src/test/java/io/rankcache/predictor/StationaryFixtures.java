package io.rankcache.predictor;

import io.rankcache.EvictionPolicy;
import io.rankcache.Ranking;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Shorthands, and slow but obvious computations to compare with. */
final class StationaryFixtures {
  private StationaryFixtures() {}

  static Prediction predict(Rates rates, String policy, long entries) {
    return Stationary.of(rates)
        .predict(EvictionPolicy.parse(policy), Capacity.entries(entries))
        .orElseThrow();
  }

  static double[] hits(Prediction prediction, int groups) {
    return IntStream.range(0, groups).mapToDouble(prediction::hitProbability).toArray();
  }

  static double[] zipf(double exponent, int objects) {
    return IntStream.rangeClosed(1, objects).mapToDouble(n -> Math.pow(n, -exponent)).toArray();
  }

  /** Rates whose logarithms are uniform over some orders of magnitude. */
  static double[] scattered(int objects, double orders, long seed) {
    return new SplittableRandom(seed)
        .doubles(objects)
        .map(u -> Math.pow(10, -orders * u))
        .toArray();
  }

  /** Every way to rank some of the objects. */
  static List<int[]> arrangements(int objects, int length) {
    if (length == 0) {
      return List.of(new int[0]);
    }
    List<int[]> all = new ArrayList<>();
    for (int[] start : arrangements(objects, length - 1)) {
      IntStream.range(0, objects)
          .filter(object -> !contains(start, object))
          .forEach(
              object ->
                  all.add(IntStream.concat(Arrays.stream(start), IntStream.of(object)).toArray()));
    }
    return all;
  }

  static boolean contains(int[] state, int object) {
    return Arrays.stream(state).anyMatch(held -> held == object);
  }

  /**
   * Runs the real policy from empty, and averages over the second half of the requests the share of
   * the total rate that it holds.
   */
  static double simulate(
      String policy, double[] rates, long[] sizes, long capacity, int requests, long seed) {
    double[] cumulative = rates.clone();
    Arrays.parallelPrefix(cumulative, Double::sum);
    double total = cumulative[rates.length - 1];
    SplittableRandom random = new SplittableRandom(seed);
    Ranking ranking = EvictionPolicy.parse(policy).newRanking(capacity, ~seed);
    boolean[] cached = new boolean[rates.length];
    long room = capacity;
    double held = 0;
    double sum = 0;
    for (int request = 0; request < requests; request++) {
      int object = -Arrays.binarySearch(cumulative, random.nextDouble(total)) - 1;
      if (cached[object]) {
        ranking.hit(object);
      } else {
        while (sizes[object] > room) {
          int victim = ranking.victim();
          ranking.remove(victim);
          cached[victim] = false;
          room += sizes[victim];
          held -= rates[victim];
        }
        ranking.add(object, object);
        cached[object] = true;
        room -= sizes[object];
        held += rates[object];
      }
      sum += request >= requests / 2 ? held : 0;
    }
    return sum / (requests - requests / 2) / total;
  }
}
