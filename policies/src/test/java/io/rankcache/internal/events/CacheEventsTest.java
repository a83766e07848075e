package io.rankcache.internal.events;

import static java.time.Duration.ofNanos;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.rankcache.FakeTicker;
import io.rankcache.RankCache;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class CacheEventsTest implements WriteListener<String> {
  private final List<String> seen = new ArrayList<>();

  @Test
  void everyStoreAndRemovalByTheUser_isReportedOnce() {
    LoadingCache<String, Integer> cache =
        RankCache.from("maximumSize=2")
            .executor(Runnable::run)
            .build(key -> key.equals("gone") ? null : 1);
    CacheEvents.of(cache).writeListeners().add(this);
    cache.get("a");
    cache.get("a");
    cache.put("a", 2);
    cache.put("b", 2);
    cache.put("gone", 2);
    cache.refresh("gone");
    cache.invalidate("absent");
    cache.asMap().remove("absent");
    cache.asMap().remove("b", 3);
    cache.asMap().remove("b");
    cache.asMap().compute("b", (key, old) -> null);
    cache.asMap().merge("c", 1, Integer::sum);
    cache.invalidateAll();
    CacheEvents.of(cache).writeListeners().remove(this);
    cache.put("unheard", 1);

    assertThat(String.join(" ", seen))
        .isEqualTo("+a +a +b +gone -gone -absent -absent -b +c clear");
  }

  @Test
  void future_isReportedWithItsWeightAndLifetimeWhenItCompletes() {
    FakeTicker ticker = new FakeTicker();
    AsyncCache<String, Integer> cache =
        RankCache.from("maximumWeight=9")
            .ticker(ticker)
            .weigher((String key, Integer value) -> value)
            .expireAfter(Expiry.writing((String key, Integer value) -> ofNanos(10L * value)))
            .buildAsync();
    CacheEvents.of(cache.synchronous()).writeListeners().add(this);
    CompletableFuture<Integer> future = new CompletableFuture<>();
    cache.put("a", future);
    cache.put("failed", CompletableFuture.completedFuture(null));
    assertThat(seen).isEmpty();
    future.complete(3);
    cache.synchronous().policy().expireVariably().orElseThrow().setExpiresAfter("a", ofNanos(7));

    assertThat(seen).containsExactly("+a weight 3 for 30", "a for 7");
    assertThat(CacheEvents.of(cache.synchronous()).ticker()).isSameAs(ticker);
  }

  @Test
  void foreignCache_isRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> CacheEvents.of(Caffeine.newBuilder().build()).ticker());
  }

  @Override
  public void onStore(String key, int weight, long lifetimeNanos) {
    seen.add("+" + key + (weight == 1 ? "" : " weight " + weight + " for " + lifetimeNanos));
  }

  @Override
  public void onInvalidate(String key) {
    seen.add("-" + key);
  }

  @Override
  public void onClear() {
    seen.add("clear");
  }

  @Override
  public void onLifetime(String key, long lifetimeNanos) {
    seen.add(key + " for " + lifetimeNanos);
  }
}
