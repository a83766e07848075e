package io.rankcache.it.simulator;

import com.github.benmanes.caffeine.cache.simulator.policy.Policy;
import com.github.benmanes.caffeine.cache.simulator.policy.PolicyStats;
import io.rankcache.EvictionPolicy;
import io.rankcache.Ranking;
import java.util.HashMap;
import java.util.Map;

/** Any of our policies as one of the simulator's, whose policies each keep their own map. */
final class RankingPolicy implements Policy.KeyOnlyPolicy {
  private final Map<Long, Integer> slots = new HashMap<>();
  private final long[] keys;
  private final Ranking ranking;
  private final PolicyStats stats;

  RankingPolicy(EvictionPolicy policy, int capacity) {
    keys = new long[capacity];
    ranking = policy.newRanking(capacity, 0);
    stats = new PolicyStats("rankcache.%s", policy.name());
  }

  @Override
  public void record(long key) {
    Integer present = slots.get(key);
    if (present != null) {
      stats.recordHit();
      ranking.hit(present);
      return;
    }
    stats.recordMiss();
    int slot = slots.size();
    if (slot == keys.length) {
      slot = ranking.victim();
      ranking.remove(slot);
      slots.remove(keys[slot]);
      stats.recordEviction();
    }
    keys[slot] = key;
    slots.put(key, slot);
    ranking.add(slot, key);
  }

  @Override
  public PolicyStats stats() {
    return stats;
  }
}
