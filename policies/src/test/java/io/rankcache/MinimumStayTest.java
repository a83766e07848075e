package io.rankcache;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.RemovalCause;
import io.rankcache.internal.store.Invariants;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Under {@code adaptive}, a new entry stays until 1% of the capacity has come in after it. */
class MinimumStayTest {

  @ParameterizedTest
  @ValueSource(strings = {"", ",expireAfterWrite=10m"})
  void oneTimeTokens_areAllRedeemed(String expiry) {
    FakeTicker ticker = new FakeTicker();
    Cache<Integer, Boolean> tokens =
        RankCache.from("maximumSize=10000,policy=adaptive" + expiry).ticker(ticker).build();
    Random random = new Random(1);
    int lost = 0;
    for (int token = 0; token < 100_000; token++) {
      ticker.advance(Duration.ofMillis(10));
      tokens.put(token, true);
      if (token >= 20 && random.nextInt(10) < 7 && tokens.asMap().remove(token - 20) == null) {
        lost++;
      }
    }

    assertThat(tokens.estimatedSize()).isGreaterThan(9900);
    assertThat(lost).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 50, 450})
  void failedLogins_areAllCountedAmongOneOffClients(int clientsBetween) {
    Cache<Object, Integer> failures = RankCache.newBuilder().maximumSize(50_000).adaptive().build();
    int client = 0;
    while (client < 100_000) {
      failures.put(client++, 1);
    }
    for (int attacker = 0; attacker < 60; attacker++) {
      for (int attempt = 1; attempt <= 5; attempt++) {
        assertThat(failures.asMap().merge("user" + attacker, 1, Integer::sum)).isEqualTo(attempt);
        for (int i = 0; i < clientsBetween; i++) {
          failures.put(client++, 1);
        }
      }
    }
  }

  /** An entry may leave early only if it and those after it do not fit beside the newcomer. */
  @Property(seed = "1", tries = 60)
  void noEntryLeavesEarly_unlessTheBoundForcesIt(@ForAll long seed, @ForAll boolean weighted) {
    Random random = new Random(seed);
    int capacity = 1 + random.nextInt(1 + random.nextInt(2000));
    List<Integer> evicted = new ArrayList<>();
    RankCache<Integer, Integer> builder =
        RankCache.newBuilder()
            .adaptive()
            .evictionListener((Integer key, Integer weight, RemovalCause any) -> evicted.add(key));
    Cache<Integer, Integer> cache =
        weighted
            ? builder.maximumWeight(capacity).weigher((key, weight) -> weight).build()
            : builder.maximumSize(capacity).build();
    Map<Integer, Long> arrivedBefore = new HashMap<>();
    Map<Integer, Long> arrivedWith = new HashMap<>();
    long arrived = 0;
    int evictions = 0;
    for (int step = 0; step < 3000 + 2 * capacity; step++) {
      int key = random.nextInt(4) == 0 ? step - random.nextInt(30) : step;
      if (random.nextInt(8) == 0) {
        cache.invalidate(key - random.nextInt(5));
      } else if (cache.getIfPresent(key) == null) {
        int weight = weighted ? 1 + (int) (0.7 * capacity * Math.pow(random.nextDouble(), 30)) : 1;
        cache.put(key, weight);
        for (int victim : evicted) {
          boolean served = 100 * (arrived - arrivedWith.get(victim)) >= capacity;
          boolean forced = arrived - arrivedBefore.get(victim) + weight > capacity;
          assertThat(served || forced).as("key %d at step %d", victim, step).isTrue();
        }
        evictions += evicted.size();
        evicted.clear();
        arrivedBefore.put(key, arrived);
        arrived += weight;
        arrivedWith.put(key, arrived);
      }
    }

    assertThat(evictions).isPositive();
    Invariants.check(cache);
  }

  @Test
  void twoEntriesThatDoNotFitTogether_costOnlyTheOlderOne() {
    Cache<Object, Integer> cache =
        RankCache.newBuilder()
            .adaptive()
            .maximumWeight(1000)
            .<Object, Integer>weigher((key, weight) -> weight)
            .build();
    IntStream.range(0, 300).forEach(key -> cache.put(key, 1));
    cache.put("older", 600);
    cache.put("newer", 600);

    assertThat(cache.asMap()).hasSize(301).containsKey("newer").doesNotContainKey("older");
  }

  @Test
  void growthOfOlderEntries_sparesTheNewOnes() {
    Cache<Integer, Integer> cache =
        RankCache.newBuilder()
            .adaptive()
            .maximumWeight(100_000)
            .<Integer, Integer>weigher((key, weight) -> weight)
            .build();
    IntStream.range(0, 2000).forEach(key -> cache.put(key, 1));
    IntStream.range(0, 1000).forEach(key -> cache.asMap().replace(key, 400));

    assertThat(cache.estimatedSize()).isLessThan(1500);
    assertThat(IntStream.range(1000, 2000)).allMatch(cache.asMap()::containsKey);
  }

  @Test
  void shrinking_keepsTheStayOfTheNewCapacity() {
    Cache<Integer, Integer> cache = RankCache.newBuilder().adaptive().maximumSize(1000).build();
    IntStream.range(0, 5000).forEach(key -> cache.put(key, key));
    cache.policy().eviction().orElseThrow().setMaximum(300);

    assertThat(cache.asMap()).hasSize(300).containsKeys(4997, 4998, 4999);
  }
}
