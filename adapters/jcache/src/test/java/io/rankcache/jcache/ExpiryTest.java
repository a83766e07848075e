package io.rankcache.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class ExpiryTest extends ProviderFixture {
  private static RankCacheConfiguration<Integer, Integer> expiringAfter(long millis) {
    var configuration = new RankCacheConfiguration<Integer, Integer>();
    configuration.setExpiryPolicyFactory(
        CreatedExpiryPolicy.factoryOf(new Duration(TimeUnit.MILLISECONDS, millis)));
    return configuration;
  }

  @Test
  void untouchedEntry_expires_andIsNoEviction() throws Exception {
    var cache = create(expiringAfter(20).setStatisticsEnabled(true));
    var log = EventLog.of(cache, true);

    cache.put(1, 7);

    assertThat(log.next()).isEqualTo("CREATED 1=7");
    assertThat(log.next()).isEqualTo("EXPIRED 1=7");
    assertThat(cache.containsKey(1)).isFalse();
    assertThat(statisticsOf(cache).getCacheEvictions()).isZero();
  }

  @Test
  void specsExpiry_isAnnouncedToo() throws Exception {
    var cache =
        create(new RankCacheConfiguration<Integer, Integer>().setSpec("expireAfterWrite=PT0.02S"));
    var log = EventLog.of(cache, false);

    cache.put(1, 7);

    assertThat(List.of(log.next(), log.next())).containsExactly("CREATED 1=7", "EXPIRED 1=7");
  }

  @Test
  void expiry_isAnnouncedOnce_beforeTheKeyIsCreatedAgain() throws Exception {
    var cache = create(expiringAfter(1));
    var log = EventLog.of(cache, true);
    var created = new AtomicInteger();

    inParallel(
        thread -> {
          while (created.get() < 100) {
            if (cache.putIfAbsent(1, 7)) {
              created.incrementAndGet();
            }
          }
        });

    for (int i = 0; i < created.get(); i++) {
      assertThat(List.of(log.next(), log.next())).containsExactly("CREATED 1=7", "EXPIRED 1=7");
    }
  }

  @Test
  void longestDuration_doesNotOverflow() {
    var cache = create(expiringAfter(Long.MAX_VALUE));
    cache.put(1, 7);
    assertThat(cache.get(1)).isEqualTo(7);
  }

  @Test
  void read_ofAnExpiringEntry_isOneHitForThePolicy() {
    var cache =
        create(
            new RankCacheConfiguration<Integer, String>()
                .setSpec("maximumSize=3,policy=irp")
                .setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(Duration.ONE_DAY)));
    List.of(1, 2, 3).forEach(key -> cache.put(key, "v"));

    cache.get(3); // 1 3 2
    cache.get(2); // 1 2 3; had each read risen two ranks, 1 would now be last.
    cache.put(4, "v");

    assertThat(keysOf(cache)).containsExactlyInAnyOrder(1, 2, 4);
  }

  @Test
  void expiryInBothSpecAndPolicy_isRefused() {
    assertThatThrownBy(() -> create(expiringAfter(5).setSpec("expireAfterWrite=1m")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("'cache'", "expireAfterWrite", "ExpiryPolicy");
  }
}
