package io.rankcache;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.CacheLoader;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.github.benmanes.caffeine.cache.Policy.CacheEntry;
import com.github.benmanes.caffeine.cache.RemovalCause;
import io.rankcache.internal.store.Invariants;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Work that is held up, or that fails, must leave alone what happened to its key meanwhile. */
@ExtendWith(QuietLogs.class)
class LateWorkTest implements CacheLoader<String, String> {
  private final FakeTicker ticker = new FakeTicker();
  private final Gate gate = new Gate();
  private final List<CompletableFuture<String>> loads = new CopyOnWriteArrayList<>();

  @Override
  public String load(String key) {
    return "loaded";
  }

  @Override
  public CompletableFuture<String> asyncLoad(String key, Executor executor) {
    loads.add(new CompletableFuture<>());
    return loads.get(loads.size() - 1);
  }

  @Override
  public CompletableFuture<String> asyncReload(String key, String old, Executor executor) {
    return asyncLoad(key, executor);
  }

  @Test
  void weighingAFinishedLoad_sparesALaterRefresh() throws Exception {
    AsyncLoadingCache<String, String> cache = weighingSlowly("old").buildAsync(this);
    cache.get("k");
    Background<Boolean> completion = gate.hold(() -> loads.get(0).complete("old"));

    assertRefreshOutlives(completion, cache.synchronous());
  }

  @Test
  void storingALoad_sparesALaterRefresh() throws Exception {
    LoadingCache<String, String> cache = RankCache.newBuilder().build(this);

    assertRefreshOutlives(gate.hold(() -> cache.get("k", key -> gate.pass("old"))), cache);
  }

  @Test
  void storingALoad_discardsAnEarlierRefresh() {
    LoadingCache<String, String> cache = RankCache.newBuilder().build(this);
    cache.refresh("k");
    cache.get("k");
    loads.get(0).complete("stale");

    assertThat(cache.getIfPresent("k")).isEqualTo("loaded");
  }

  @Test
  void extraKeyOfABulkLoad_sparesALaterRefresh() throws Exception {
    LoadingCache<String, String> cache = RankCache.newBuilder().build(this);
    cache.put("k", "first");

    assertRefreshOutlives(
        gate.hold(() -> cache.getAll(List.of("a"), keys -> gate.pass(Map.of("k", "old")))), cache);
  }

  @Test
  void extraKeyThatIsBeingWeighed_sparesALaterRefresh() throws Exception {
    LoadingCache<String, String> cache = weighingSlowly("old").build(this);
    cache.put("k", "first");

    assertRefreshOutlives(
        gate.hold(() -> cache.getAll(List.of("a"), keys -> Map.of("k", "old"))), cache);
  }

  @Test
  void bulkLoadBehindATimeout_sparesALaterRefresh() {
    AsyncLoadingCache<String, String> cache = RankCache.newBuilder().buildAsync(this);
    CompletableFuture<Map<String, String>> bulk = new CompletableFuture<>();
    cache.getAll(List.of("k"), (keys, executor) -> bulk);
    cache.getIfPresent("k").complete("fallback");
    cache.synchronous().refresh("k");
    bulk.complete(Map.of("k", "old"));
    loads.get(0).complete("new");

    assertThat(cache.synchronous().getIfPresent("k")).isEqualTo("new");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void removalHeldUpByAListener_sparesTheRefreshOfTheReloadedKey(boolean clears) throws Exception {
    List<String> left = new CopyOnWriteArrayList<>(List.of("j", "k"));
    LoadingCache<String, String> cache =
        RankCache.newBuilder()
            .maximumSize(2)
            .executor(Runnable::run)
            .removalListener(
                (String key, String value, RemovalCause cause) -> {
                  if (left.size() == 2 && left.remove(key)) {
                    gate.pass(key);
                  }
                })
            .build(this);
    cache.putAll(Map.of("j", "first", "k", "first"));
    var eviction = cache.policy().eviction().orElseThrow();
    Runnable removal = clears ? cache::invalidateAll : () -> eviction.setMaximum(0);
    Background<Object> late = gate.hold(Executors.callable(removal));
    String key = left.get(0);
    eviction.setMaximum(2);
    cache.invalidate(key);
    cache.get(key);
    cache.refresh(key);
    gate.open();
    late.result();
    loads.get(0).complete("new");

    assertThat(cache.getIfPresent(key)).isEqualTo("new");
  }

  @Test
  void expiryHeldUpByAListener_sparesALaterRefresh() throws Exception {
    LoadingCache<String, String> cache =
        RankCache.newBuilder()
            .ticker(ticker)
            .expireAfterWrite(ofSeconds(1))
            .evictionListener((String key, String value, RemovalCause cause) -> gate.pass(key))
            .build(this);
    cache.put("k", "old");
    ticker.advanceSeconds(2);

    assertRefreshOutlives(gate.hold(() -> cache.getIfPresent("k")), cache);
  }

  /** A reader is held twice as it starts a refresh: before a put, and before a call of refresh. */
  @Test
  void refresh_neverJoinsAnAutomaticOneThatIsGivenUp() throws Exception {
    Gate second = new Gate();
    Thread tester = Thread.currentThread();
    BooleanSupplier inReader =
        () ->
            Thread.currentThread() != tester
                && StackWalker.getInstance()
                    .walk(
                        all -> all.anyMatch(frame -> frame.getMethodName().equals("refreshStale")));
    record Key(String name, Runnable onEquals) {
      @Override
      public boolean equals(Object other) {
        onEquals.run();
        return other instanceof Key key && name.equals(key.name);
      }

      @Override
      public int hashCode() {
        return 1;
      }
    }
    Key key =
        new Key(
            "k",
            () -> {
              if (inReader.getAsBoolean()) {
                gate.pass(0);
              }
            });
    Key other = new Key("other", () -> {});
    LoadingCache<Key, String> cache =
        RankCache.newBuilder()
            .refreshAfterWrite(ofSeconds(1))
            .executor(task -> {})
            .ticker(() -> inReader.getAsBoolean() ? second.pass(ticker.read()) : ticker.read())
            .build(any -> "never loaded");
    cache.putAll(Map.of(key, "old", other, "old"));
    cache.refresh(other);
    ticker.advanceSeconds(5);
    Background<String> reader = gate.hold(() -> cache.getIfPresent(key));
    cache.put(key, "old");
    second.hold(Executors.callable(gate::open));
    CompletableFuture<String> refresh = cache.refresh(key);
    second.open();
    reader.result();

    assertThat(refresh).as("still reloading").isNotDone();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void putThatThrows_sparesARunningLoad(boolean inWeigher) throws Exception {
    Removals removals = new Removals();
    Function<Object, Integer> check = value -> value.equals("bad") ? Integer.valueOf("bad") : 1;
    Cache<Object, Object> cache =
        inWeigher
            ? removals.builder().maximumWeight(9).weigher((k, v) -> check.apply(v)).build()
            : removals
                .builder()
                .expireAfter(Expiry.creating((k, v) -> Duration.ofDays(check.apply(v))))
                .build();
    Background<Object> load = gate.hold(() -> cache.get("k", key -> gate.pass("loaded")));
    assertThatThrownBy(() -> cache.put("k", "bad")).isInstanceOf(NumberFormatException.class);
    gate.open();
    load.result();

    assertThat(cache.getIfPresent("k")).isEqualTo("loaded");
    assertThat(removals.seen).isEmpty();
  }

  @Test
  void putThatOvertakesALoad_asksTheExpiryOnce() throws Exception {
    List<String> asked = new ArrayList<>();
    Cache<String, String> cache =
        RankCache.newBuilder()
            .ticker(ticker)
            .expireAfter(
                Expiry.creating((String key, String value) -> ofSeconds(asked.add(value) ? 7 : 0)))
            .build();
    Background<String> load = gate.hold(() -> cache.get("k", key -> gate.pass("loaded")));
    cache.put("k", "put");
    gate.open();
    load.result();

    assertThat(asked).containsExactly("put");
    assertThat(cache.policy().expireVariably().orElseThrow().getExpiresAfter("k"))
        .hasValue(ofSeconds(7));
  }

  @Test
  void computeThatThrows_sparesARunningRefresh() {
    LoadingCache<String, String> cache = RankCache.newBuilder().build(this);
    cache.put("k", "old");
    cache.refresh("k");
    assertThatThrownBy(() -> cache.asMap().compute("k", (key, old) -> old.substring(9)))
        .isInstanceOf(IndexOutOfBoundsException.class);
    loads.get(0).complete("new");

    assertThat(cache.getIfPresent("k")).isEqualTo("new");
  }

  @Test
  void lifetimeSetWhileTheLoadIsWeighed_holds() throws Exception {
    AsyncLoadingCache<String, String> cache =
        weighingSlowly("old")
            .ticker(ticker)
            .expireAfter(Expiry.<String, String>creating((key, value) -> Duration.ofDays(1)))
            .buildAsync(this);
    var lifetimes = cache.synchronous().policy().expireVariably().orElseThrow();
    cache.get("k");
    gate.hold(() -> loads.get(0).complete("old"));
    Background<Object> setter =
        Background.blocked(Executors.callable(() -> lifetimes.setExpiresAfter("k", ofSeconds(30))));
    gate.open();
    setter.result();

    assertThat(lifetimes.getExpiresAfter("k")).hasValue(ofSeconds(30));
  }

  @Test
  void weigherThatAsksAboutItsOwnFuture_doesNotFail() {
    List<Cache<String, String>> self = new ArrayList<>();
    AsyncLoadingCache<String, String> cache =
        RankCache.newBuilder()
            .maximumWeight(9)
            .weigher(
                (String key, String value) ->
                    self.get(0).policy().eviction().orElseThrow().weightOf(key).orElse(4))
            .buildAsync(this);
    self.add(cache.synchronous());
    cache.get("k");
    loads.get(0).complete("value");

    assertThat(self.get(0).policy().eviction().orElseThrow().weightedSize()).hasValue(4);
  }

  @Test
  void listenerThatAsksForTheWeight_doesNotRecurseThroughASharedFuture() {
    List<Cache<Integer, String>> self = new ArrayList<>();
    List<Integer> evicted = new ArrayList<>();
    AsyncCache<Integer, String> cache =
        RankCache.newBuilder()
            .maximumSize(10)
            .evictionListener(
                (Integer key, String value, RemovalCause cause) -> {
                  self.get(0).policy().eviction().orElseThrow().weightedSize();
                  evicted.add(key);
                })
            .buildAsync();
    self.add(cache.synchronous());
    CompletableFuture<String> shared = new CompletableFuture<>();
    IntStream.range(0, 3000).forEach(key -> cache.put(key, shared));
    shared.complete("value");

    assertThat(evicted).hasSize(2990);
    Invariants.check(cache.synchronous());
  }

  @Test
  void listing_doesNotWaitForAComputeWhoseFutureHasCompleted() throws Exception {
    AsyncLoadingCache<String, String> cache = weighingSlowly("none").buildAsync(this);
    cache.get("k");
    var compute = gate.hold(() -> cache.asMap().compute("k", (key, old) -> gate.pass(old)));
    loads.get(0).complete("value");
    var eviction = cache.synchronous().policy().eviction().orElseThrow();

    assertThat(eviction.coldest(9)).isEmpty();
    gate.open();
    compute.result();
    assertThat(eviction.coldest(9)).containsOnlyKeys("k");
  }

  /** The listing admits the future, which evicts a key, whose listener starts the compute. */
  @Test
  void listing_doesNotWaitForAComputeThatBeganAfterTheAdmission() throws Exception {
    List<AsyncCache<String, String>> self = new ArrayList<>();
    List<Background<?>> computes = new ArrayList<>();
    Callable<?> compute = () -> self.get(0).asMap().compute("k", (key, old) -> gate.pass(old));
    self.add(
        RankCache.newBuilder()
            .maximumSize(1)
            .executor(Runnable::run)
            .removalListener((key, value, cause) -> computes.add(gate.hold(compute)))
            .buildAsync());
    CompletableFuture<String> future = new CompletableFuture<>();
    self.get(0).synchronous().put("evicted", "value");
    self.get(0).put("k", future);
    var eviction = self.get(0).synchronous().policy().eviction().orElseThrow();
    var listing = future.thenApply(value -> eviction.coldest(9));
    Background.start(() -> future.complete("value")).result();

    assertThat(listing.join()).containsOnlyKeys("k");
    gate.open();
    computes.get(0).result();
  }

  /** Each key is stored anew as soon as it is listed, which puts it at the far end of the order. */
  @ParameterizedTest
  @ValueSource(strings = {"maximumSize=100", "expireAfterWrite=1h", "expireAfterAccess=1h"})
  void listing_givesEachKeyOnce(String spec) {
    Cache<Integer, Integer> cache = RankCache.from(spec).ticker(ticker).build();
    IntStream.range(0, 100).forEach(key -> cache.put(key, key));
    Function<Stream<CacheEntry<Integer, Integer>>, List<Integer>> rewriting =
        entries ->
            entries
                .limit(300)
                .map(
                    entry -> {
                      ticker.advanceSeconds(1);
                      cache.invalidate(entry.getKey());
                      cache.put(entry.getKey(), 0);
                      return entry.getKey();
                    })
                .toList();
    var policy = cache.policy();
    List<Integer> keys =
        policy.eviction().isPresent()
            ? policy.eviction().get().coldest(rewriting)
            : policy.expireAfterWrite().or(policy::expireAfterAccess).get().oldest(rewriting);

    assertThat(keys).hasSize(100).doesNotHaveDuplicates();
  }

  private RankCache<String, String> weighingSlowly(String slow) {
    return RankCache.newBuilder()
        .maximumWeight(9)
        .weigher((String key, String value) -> value.equals(slow) ? gate.pass(1) : 1);
  }

  /** Starts a refresh while some work is held at the gate, and ends it after that work. */
  private void assertRefreshOutlives(Background<?> late, LoadingCache<String, String> cache)
      throws Exception {
    CompletableFuture<String> refresh = cache.refresh("k");
    gate.open();
    late.result();
    assertThat(cache.refresh("k")).as("a second request joins it").isSameAs(refresh);
    loads.get(loads.size() - 1).complete("new");

    assertThat(refresh).isCompletedWithValue("new");
    assertThat(cache.getIfPresent("k")).isEqualTo("new");
    Invariants.check(cache);
  }
}
