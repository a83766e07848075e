package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Cache;
import io.rankcache.EvictionPolicy;
import io.rankcache.RankCache;
import java.util.List;
import org.junit.jupiter.api.Test;

class SecondChanceTest {

  @Test
  void entryThatWasHit_isSparedOnce() {
    Cache<String, String> cache =
        RankCache.newBuilder()
            .maximumSize(3)
            .policy(EvictionPolicy.custom("second-chance", SecondChance::new))
            .build();

    request(cache, "a", "b", "c", "a", "d");
    assertThat(cache.asMap()).containsOnlyKeys("a", "c", "d");

    request(cache, "e", "f");
    assertThat(cache.asMap()).containsOnlyKeys("d", "e", "f");
  }

  @Test
  void namedByItsClass_listsItsNextVictims() {
    Cache<String, String> cache =
        RankCache.from("maximumSize=4,policy=com.example.SecondChance").build();

    request(cache, "a", "b", "c", "d", "c", "a");

    assertThat(cache.policy().eviction().orElseThrow().coldest(4).keySet())
        .containsExactly("b", "d", "a", "c");
  }

  private static void request(Cache<String, String> cache, String... keys) {
    List.of(keys).forEach(key -> cache.get(key, String::toUpperCase));
  }
}
