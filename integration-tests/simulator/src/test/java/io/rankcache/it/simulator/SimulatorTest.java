package io.rankcache.it.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.simulator.admission.Admission;
import com.github.benmanes.caffeine.cache.simulator.policy.AccessEvent;
import com.github.benmanes.caffeine.cache.simulator.policy.Policy;
import com.github.benmanes.caffeine.cache.simulator.policy.linked.LinkedPolicy;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.rankcache.EvictionPolicy;
import io.rankcache.replay.Result;
import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.testing.Needs;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulatorTest {

  @ParameterizedTest
  @ValueSource(strings = {"web07.txt.gz", "multi2.txt.gz", "loop.txt.gz", "apache-combined.log.gz"})
  void ourPolicies_countAsTheSimulatorsOwn(String name) {
    try (Trace trace = Trace.read(Needs.trace(name))) {
      Study study = new Study().policies("LRU", "MRU", "FIFO", "kru:50%", "irp", "krp:8", "random");
      for (Result result : study.capacities("1", "100", "1000").replay(trace).results()) {
        int capacity = (int) result.capacity().amount();
        List<Long> ours = counts(new RankingPolicy(result.policy(), capacity), trace);

        assertThat(ours.get(0)).as("%s", result).isEqualTo(result.observed().orElseThrow().hits());
        if (Set.of("LRU", "MRU", "FIFO").contains(result.policy().name())) {
          assertThat(ours)
              .as("%s", result)
              .isEqualTo(counts(theirs(result.policy(), capacity), trace));
        }
      }
    }
  }

  private static Policy theirs(EvictionPolicy policy, int capacity) {
    Config config =
        ConfigFactory.parseMap(Map.of("maximum-size", capacity))
            .withFallback(ConfigFactory.load().getConfig("caffeine.simulator"));
    return new LinkedPolicy(
        config, Set.of(), Admission.ALWAYS, LinkedPolicy.EvictionPolicy.valueOf(policy.name()));
  }

  /** Hits, misses and evictions. */
  private static List<Long> counts(Policy policy, Trace trace) {
    trace.scan(
        (ids, count) -> {
          for (int i = 0; i < count; i++) {
            policy.record(AccessEvent.forKey(ids[i]));
          }
        });
    policy.finished();
    return List.of(
        policy.stats().hitCount(), policy.stats().missCount(), policy.stats().evictionCount());
  }
}
