package io.rankcache.predictor.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SamplingTest {
  @ParameterizedTest
  @CsvSource({
    "irp, 0.1, krp:1, 0.1",
    "krp:8, 0.25, krp:2, 1",
    "krp:30, 0.05, krp:2, 0.75",
    "kru:640, 0.1, kru:64, 1",
    "kru:50%, 0.1, kru:50%, 1"
  })
  void policy_shrinksWithTheSample(String policy, double share, String expected, double chance) {
    CacheSpec scaled =
        new CacheSpec(EvictionPolicy.parse(policy), Capacity.entries(1000)).scaled(share);

    assertThat(scaled.policy()).isEqualTo(EvictionPolicy.parse(expected));
    assertThat(scaled.capacity().amount()).isEqualTo(Math.round(1000 * share));
    assertThat(scaled.climbChance()).isCloseTo(chance, within(1e-12));
  }

  /** A newcomer to a cache of two is safe from the next miss only if its one hit made it climb. */
  @Test
  void hit_climbsWithTheGivenChance() {
    CacheSpec cache =
        new CacheSpec(EvictionPolicy.parse("irp"), Capacity.entries(2), ExpirySettings.NONE, 0.25);
    Run run = new Run(Simulator.of(cache, 1, 0), 1, null);
    run.accept(RequestBatch.of(new int[] {0}, 1));
    for (int id = 1; id < 8_000; id += 2) {
      run.accept(RequestBatch.of(new int[] {id, id, id + 1, id}, 4));
    }

    assertThat((double) (run.hits() - 4_000) / 4_000).isCloseTo(0.25, within(0.025));
  }

  /** One key with 900 requests and one miss, among 100 keys that are requested once. */
  @Test
  void excessRequests_arePutDownToTheHotKey() {
    int[] ids = IntStream.range(0, 1000).map(i -> Math.max(0, i - 899)).toArray();
    ObjectCounts requests = new ObjectCounts(0);
    ObjectCounts hits = new ObjectCounts(0);
    requests.add(ids, 0, 1000);
    hits.add(ids, 1, 900);

    assertThat(SampleCorrection.of(400, requests, hits).hitRatio(1000, 101))
        .isCloseTo(1 - (101 - 600.0 / 900) / 400, within(1e-6));
  }
}
