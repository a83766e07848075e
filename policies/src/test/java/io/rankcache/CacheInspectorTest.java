package io.rankcache;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(QuietLogs.class)
class CacheInspectorTest {

  @Test
  void foreignCache_hasNone() {
    assertThat(CacheInspector.of(Caffeine.newBuilder().build())).isEmpty();
    assertThat(CacheInspector.of(Caffeine.newBuilder().buildAsync())).isEmpty();
  }

  @Test
  void ranks_runFromTheTopWhateverTheVictim() {
    LoadingCache<Integer, Integer> cache =
        RankCache.from("maximumSize=4,policy=kru:2").build(k -> k);
    cache.getAll(List.of(1, 2, 3, 4, 5));

    assertThat(CacheInspector.of(cache).orElseThrow().ranks(3).keySet()).containsExactly(5, 4, 2);
    assertThat(CacheInspector.of(RankCache.newBuilder().build()).orElseThrow().ranks(3)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void requestListener_hearsEachRequestOnceWhileAttached(boolean async) {
    RankCache<Object, Object> builder = RankCache.newBuilder().executor(Runnable::run);
    LoadingCache<String, String> cache =
        async
            ? builder.<String, String>buildAsync(key -> key).synchronous()
            : builder.build(k -> k);
    CacheInspector<String, String> inspector = CacheInspector.of(cache).orElseThrow();
    List<String> heard = new ArrayList<>();
    RequestListener<String> listener = (key, hit) -> heard.add(hit ? key : "no " + key);
    inspector.addRequestListener((key, hit) -> Integer.parseInt(key));
    inspector.addRequestListener(listener);

    cache.get("a");
    cache.getAll(List.of("a", "b", "b"), keys -> Map.of("b", "b"));
    cache.getAllPresent(List.of("b", "c"));
    cache.asMap().computeIfAbsent("c", key -> key);
    cache.asMap().getOrDefault("c", "");
    cache.put("d", "d");
    cache.asMap().putIfAbsent("d", "d");
    cache.asMap().containsKey("d");
    cache.refresh("e");
    assertThat(inspector.removeRequestListener(listener)).isTrue();
    cache.get("a");

    assertThat(heard).containsExactly("no a", "a", "no b", "b", "no c", "no c", "c");
    assertThat(inspector.removeRequestListener(listener)).isFalse();
  }
}
