package io.rankcache.predictor;

import io.rankcache.EvictionPolicy;
import io.rankcache.Ranking;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** Seeded traces, and a plain replay to hold forecasts against. */
final class Workloads {
  private Workloads() {}

  static int[] zipf(double exponent, int objects, int requests, long seed) {
    double[] cumulative = new double[objects];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -exponent));
    Arrays.parallelPrefix(cumulative, Double::sum);
    return new SplittableRandom(seed)
        .doubles(requests, 0, cumulative[objects - 1])
        .mapToInt(draw -> Math.abs(Arrays.binarySearch(cumulative, draw) + 1))
        .toArray();
  }

  static int[] loop(int objects, int passes) {
    return IntStream.range(0, objects * passes).map(position -> position % objects).toArray();
  }

  /** Six phases with no object in common, whose working sets differ tenfold. */
  static int[] phases() {
    return IntStream.range(0, 6)
        .flatMap(
            phase ->
                Arrays.stream(zipf(0.7, phase % 2 == 0 ? 200 : 2000, 10_000, phase))
                    .map(id -> id + 2000 * phase))
        .toArray();
  }

  static int[] drift() {
    int[] ids = zipf(0.9, 1000, 60_000, 1);
    Arrays.setAll(ids, position -> ids[position] + position / 30);
    return ids;
  }

  /** Independent requests, with a fifth of the time spent scanning objects that never return. */
  static int[] scans() {
    int[] ids = zipf(0.9, 1000, 60_000, 2);
    Arrays.setAll(ids, position -> position % 10_000 < 8000 ? ids[position] : position);
    return ids;
  }

  /** The requests for about one object in {@code oneIn}. */
  static int[] sample(int[] ids, int oneIn) {
    return Arrays.stream(ids).filter(id -> new SplittableRandom(id).nextInt(oneIn) == 0).toArray();
  }

  static Profile fit(int... ids) {
    return Profile.fitter(Requests.of(ids)).fit();
  }

  static double replay(int[] ids, String policy, long entries) {
    return replay(ids, policy, entries, id -> 1, id -> 1);
  }

  /** The share of the requests' worth that hits. */
  static double replay(
      int[] ids, String policy, long capacity, IntToLongFunction size, IntToLongFunction worth) {
    Ranking ranking = EvictionPolicy.parse(policy).newRanking(capacity, 1);
    boolean[] cached = new boolean[Arrays.stream(ids).max().orElseThrow() + 1];
    long used = 0;
    long hits = 0;
    for (int id : ids) {
      if (cached[id]) {
        hits += worth.applyAsLong(id);
        ranking.hit(id);
      } else if (size.applyAsLong(id) <= capacity) {
        for (used += size.applyAsLong(id); used > capacity; ) {
          int victim = ranking.victim();
          ranking.remove(victim);
          cached[victim] = false;
          used -= size.applyAsLong(victim);
        }
        ranking.add(id, id);
        cached[id] = true;
      }
    }
    return (double) hits / (double) Arrays.stream(ids).mapToLong(worth).sum();
  }
}
