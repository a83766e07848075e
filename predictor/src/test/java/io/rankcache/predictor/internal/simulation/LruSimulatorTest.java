package io.rankcache.predictor.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class LruSimulatorTest {

  /** Long enough to be renumbered many times, in phases from all hits to all misses. */
  @Property(seed = "1", tries = 60)
  void anyBatches_missAsTheRankingDoes(
      @ForAll @IntRange(min = 1, max = 3000) int capacity, @ForAll long seed) {
    Simulator shortcut = new LruSimulator(capacity);
    Simulator ranked =
        new StorageSimulator(
            new RankedStorage(
                new CacheSpec(EvictionPolicy.parse("lru"), Capacity.entries(capacity)), false, 0));
    Random random = new Random(seed);
    for (int batch = 0; batch < 100; batch++) {
      int length = 1 + random.nextInt(batch % 20 == 0 ? 20_000 : 500);
      int[] ids = random.ints(length, 0, 1 << random.nextInt(13)).toArray();
      RequestBatch requests = RequestBatch.of(ids, length);
      int from = random.nextInt(length);
      int[] expected = new int[length];
      int[] actual = new int[length];

      assertThat(shortcut.serve(requests, from, length, actual))
          .isEqualTo(ranked.serve(requests, from, length, expected));
      assertThat(Arrays.mismatch(actual, expected)).isEqualTo(-1);
    }
  }

  @Property(seed = "1", tries = 60)
  void withLifetimes_missesAndTheirCausesAreTheRankings(@ForAll long seed) {
    Random random = new Random(seed);
    long[] lifetimes = {
      RequestBatch.FOREVER,
      random.nextInt(1 << random.nextInt(14)),
      random.nextInt(1 << random.nextInt(14))
    };
    int first = random.nextInt(3);
    ExpirySettings rule = new ExpirySettings(lifetimes[first], lifetimes[(first + 1) % 3], false);
    int capacity = 1 + random.nextInt(1 << random.nextInt(12));
    CacheSpec cache = new CacheSpec(EvictionPolicy.parse("lru"), Capacity.entries(capacity));
    Simulator shortcut = new ExpiringLruSimulator(capacity, rule);
    Simulator ranked = new EventSimulator(new RankedStorage(cache, false, 0), rule);
    for (int batch = 0; batch < 40; batch++) {
      int length = 1 + random.nextInt(500);
      long start = 500L * batch - 1_000;
      long[] times = LongStream.range(0, length).map(i -> start + i - random.nextInt(9)).toArray();
      int[] ids = random.ints(length, 0, 1 << random.nextInt(12)).toArray();
      RequestBatch requests = RequestBatch.of(ids, length).withTimes(times);
      int from = random.nextInt(1 + length / 9);
      int[] expected = new int[length];
      int[] actual = new int[length];

      assertThat(shortcut.serve(requests, from, length, actual))
          .isEqualTo(ranked.serve(requests, from, length, expected));
      assertThat(Arrays.mismatch(actual, expected)).isEqualTo(-1);
    }
    assertThat(shortcut.misses()).isEqualTo(ranked.misses());
    assertThat(shortcut.lateEvents()).isEqualTo(ranked.lateEvents());
  }
}
