package io.rankcache.micrometer;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.rankcache.RankCache;
import java.util.List;
import org.junit.jupiter.api.Test;

class RankCacheMetricsTest {
  private final MeterRegistry registry = new SimpleMeterRegistry();

  @Test
  void meters_showThePolicyAndFollowTheCapacity() {
    Cache<Object, Object> cache = RankCache.from("maximumSize=10,policy=kru:50%").build();
    RankCacheMetrics.monitor(registry, cache, "pages", "zone", "a");
    cache.policy().eviction().orElseThrow().setMaximum(7);

    assertThat(meters())
        .containsExactlyInAnyOrder(
            "rankcache.policy[tag(cache=pages), tag(policy=kru:50%), tag(zone=a)] 1.0",
            "rankcache.capacity[tag(cache=pages), tag(unit=entries), tag(zone=a)] 7.0",
            "rankcache.hits.dropped[tag(cache=pages), tag(zone=a)] 0.0");
    assertThat(cache.estimatedSize()).isZero(); // and it stays reachable until here
  }

  @Test
  void weightedAsynchronousCache_hasItsCapacityInWeight() {
    AsyncCache<Object, Object> cache =
        RankCache.newBuilder().maximumWeight(64).weigher((key, value) -> 1).buildAsync();
    RankCacheMetrics.monitor(registry, cache, "blobs");

    assertThat(meters()).contains("rankcache.capacity[tag(cache=blobs), tag(unit=weight)] 64.0");
    assertThat(cache.asMap()).isEmpty();
  }

  @Test
  void unboundedCache_hasNoCapacityAndAForeignOneNoMeters() {
    RankCacheMetrics.monitor(registry, Caffeine.newBuilder().build(), "foreign");
    assertThat(meters()).isEmpty();

    RankCacheMetrics.monitor(registry, RankCache.newBuilder().build(), "unbounded");
    assertThat(meters()).hasSize(2).noneMatch(meter -> meter.contains("capacity"));
  }

  private List<String> meters() {
    return registry.getMeters().stream()
        .map(
            meter ->
                meter.getId().getName()
                    + meter.getId().getTags()
                    + " "
                    + meter.measure().iterator().next().getValue())
        .toList();
  }
}
