package io.rankcache.replay.internal;

import io.rankcache.EvictionPolicy;
import io.rankcache.Ranking;
import java.util.Arrays;

/**
 * The objects that a simulated cache holds, and their ranking. An object's number is its slot, so
 * there is no map: one bit an object says whether it is cached.
 */
final class Residents {
  private final EvictionPolicy policy;
  private final Ranking ranking;

  private long[] present = new long[0];

  Residents(EvictionPolicy policy, long capacity, long seed) {
    this.policy = policy;
    this.ranking = policy.newRanking(capacity, seed);
  }

  boolean contains(int id) {
    int word = id >>> 6;
    return word < present.length && (present[word] & (1L << id)) != 0;
  }

  void hit(int id) {
    ranking.hit(id);
  }

  void add(int id) {
    pin(id);
    ranking.add(id, (id + 1L) * 0x9E3779B97F4A7C15L);
  }

  /** Holds an object outside the ranking, so that it is never evicted. */
  void pin(int id) {
    int word = id >>> 6;
    if (word >= present.length) {
      present = Arrays.copyOf(present, 2 * word + 1);
    }
    present[word] |= 1L << id;
  }

  /** Evicts the policy's victim and returns it. */
  int evict() {
    int victim = ranking.victim();
    if (!contains(victim)) {
      throw notCached(victim);
    }
    ranking.remove(victim);
    present[victim >>> 6] &= ~(1L << victim);
    return victim;
  }

  private IllegalStateException notCached(int victim) {
    return new IllegalStateException(
        "policy '" + policy + "' named slot " + victim + " as its victim, which is not cached");
  }
}
