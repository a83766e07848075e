package io.rankcache.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.processor.EntryProcessor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class ConcurrencyTest extends ProviderFixture {
  private static final EntryProcessor<String, Integer, Void> INCREMENT =
      (entry, arguments) -> {
        entry.setValue(entry.getValue() == null ? 1 : entry.getValue() + 1);
        return null;
      };

  private final Database database = new Database();

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void processors_loseNoUpdate_andListenersHearThemInOrder(boolean synchronous) throws Exception {
    Cache<String, Integer> cache = create(new MutableConfiguration<>());
    var log = EventLog.of(cache, synchronous);

    inParallel(thread -> IntStream.range(0, 1000).forEach(i -> cache.invoke("n", INCREMENT)));

    assertThat(cache.get("n")).isEqualTo(4000);
    assertThat(log.next()).isEqualTo("CREATED n=1");
    for (int n = 2; n <= 4000; n++) {
      assertThat(log.next()).isEqualTo("UPDATED n=" + n);
    }
  }

  @Test
  void processors_loseNoUpdate_whileTheirKeysAreEvictedAndReloaded() throws Exception {
    var cache = create(new RankCacheConfiguration<>(database.configuration()).setMaximumSize(3));

    inParallel(
        thread -> IntStream.range(0, 2000).forEach(i -> cache.invoke("k" + i % 10, INCREMENT)));

    assertThat(database.rows).hasSize(10).allSatisfy((key, n) -> assertThat(n).isEqualTo(800));
    assertThat(keysOf(cache)).hasSize(3);
  }

  @Test
  void readThrough_loadsAKeyOnce() throws Exception {
    IntStream.range(0, 500).forEach(i -> database.rows.put("k" + i, i));
    var cache = create(database.configuration());

    inParallel(
        thread -> {
          for (int i = 0; i < 500; i++) {
            String key = "k" + i;
            assertThat(thread % 2 == 0 ? cache.get(key) : cache.getAll(Set.of(key)).get(key))
                .isEqualTo(i);
          }
        });

    assertThat(database.loads).hasValue(500);
  }

  @Test
  void overlappingBatches_neitherDeadlock_norPartCacheFromDatabase() throws Exception {
    var cache = create(database.configuration());
    List<String> keys = List.of("Aa", "BB", "c", "d"); // The first two share a hash.

    inParallel(
        thread -> {
          var random = new Random(thread);
          for (int i = 0; i < 1000; i++) {
            List<String> shuffled = new ArrayList<>(keys);
            Collections.shuffle(shuffled, random);
            Map<String, Integer> batch = new LinkedHashMap<>();
            shuffled.subList(0, 3).forEach(key -> batch.put(key, random.nextInt()));
            switch (i % 3) {
              case 0 -> cache.putAll(batch);
              case 1 -> cache.removeAll(batch.keySet());
              default -> cache.put(shuffled.get(0), i);
            }
            cache.invoke(
                shuffled.get(0),
                (entry, arguments) ->
                    assertThat(entry.getValue()).isEqualTo(database.rows.get(entry.getKey())));
          }
        });
  }

  @Test
  void slowProcessor_blocksNeitherReadsNorOtherKeys() {
    Cache<String, Integer> cache = create(new MutableConfiguration<>());
    cache.put("Aa", 1);

    Integer seen =
        cache.invoke(
            "Aa",
            (entry, arguments) -> {
              entry.setValue(2);
              return CompletableFuture.supplyAsync(
                      () -> {
                        cache.put("BB", 3);
                        return cache.get("Aa");
                      })
                  .orTimeout(20, TimeUnit.SECONDS)
                  .join();
            });

    assertThat(seen).isEqualTo(1);
    assertThat(cache.getAll(Set.of("Aa", "BB"))).isEqualTo(Map.of("Aa", 2, "BB", 3));
  }
}
