package io.rankcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Named.named;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.rankcache.internal.store.Invariants;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What loads promise to each other and to writes. "Aa" and "BB" share a hash code. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@ExtendWith(QuietLogs.class)
class LoadingTest {
  private final Removals removals = new Removals();
  private final Gate gate = new Gate();
  private final Cache<String, String> cache =
      removals.builder().maximumSize(100).recordStats().build();

  @AfterEach
  void cacheIsSound() {
    Invariants.check(cache);
  }

  @Test
  void concurrentRequests_shareOneLoad() throws Exception {
    var loader = gate.hold(() -> cache.get("Aa", key -> gate.pass("first")));
    var single = Background.blocked(() -> cache.get("Aa", key -> "second"));
    var bulk = Background.blocked(() -> cache.getAll(List.of("Aa", "b"), LoadingTest::upperCase));
    gate.open();

    assertThat(List.of(loader.result(), single.result())).containsOnly("first");
    assertThat(bulk.result()).containsExactly(entry("Aa", "first"), entry("b", "B"));
    assertThat(cache.stats().loadCount()).isEqualTo(2);
  }

  @Test
  void valueThatIsNotKept_isStillShared() throws Exception {
    cache.policy().eviction().orElseThrow().setMaximum(0);
    var loader = gate.hold(() -> cache.get("a", key -> gate.pass("first")));
    var waiter = Background.blocked(() -> cache.get("a", key -> "second"));
    gate.open();

    assertThat(List.of(loader.result(), waiter.result())).containsOnly("first");
  }

  @Test
  void failedLoad_letsAWaiterLoad() throws Exception {
    var loader = gate.hold(() -> cache.get("a", key -> gate.pass("").substring(1)));
    var waiter = Background.blocked(() -> cache.get("a", key -> "second"));
    gate.open();

    assertThatThrownBy(loader::result).hasCauseInstanceOf(IndexOutOfBoundsException.class);
    assertThat(waiter.result()).isEqualTo("second");
  }

  @Test
  void interruptedWaiter_getsItsValueAndKeepsTheInterrupt() throws Exception {
    var loader = gate.hold(() -> cache.get("a", key -> gate.pass("value")));
    var waiter = Background.blocked(() -> cache.get("a", key -> "") + Thread.interrupted());
    waiter.thread().interrupt();
    gate.open();

    assertThat(waiter.result()).isEqualTo(loader.result() + true);
  }

  @Test
  void interruptedLoader_isWrappedAndKeepsTheInterrupt() {
    LoadingCache<String, String> loading =
        RankCache.newBuilder()
            .build(
                key -> {
                  throw new InterruptedException();
                });

    assertThatThrownBy(() -> loading.get("a"))
        .isInstanceOf(CompletionException.class)
        .hasCauseInstanceOf(InterruptedException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void slowLoad_stallsNoOtherKeyAndIsNoEntry() throws Exception {
    var loader = gate.hold(() -> cache.get("Aa", gate::pass));

    assertThat(cache.asMap()).isEmpty();
    assertThat(cache.asMap().keySet().iterator()).isExhausted();
    assertThat(cache.getIfPresent("Aa")).isNull();
    assertThat(cache.get("BB", key -> "same bin")).isEqualTo("same bin");
    for (int i = 0; i < 1000; i++) {
      cache.put("key " + i, "grows the table, and evicts");
    }
    gate.open();
    assertThat(cache.asMap().get(loader.result())).isEqualTo("Aa");
  }

  @Test
  void loadersAndListeners_holdNoLockOrMonitor() {
    List<Integer> held = new ArrayList<>();
    LoadingCache<Integer, Integer> loading =
        RankCache.newBuilder()
            .maximumSize(1)
            .executor(Runnable::run)
            .removalListener((key, value, cause) -> held.add(locksHeld()))
            .evictionListener((key, value, cause) -> held.add(locksHeld()))
            .build(key -> held.add(locksHeld()) ? key : null);
    int outside = locksHeld();

    loading.get(1);
    loading.get(2);
    loading.refresh(2);

    assertThat(held).hasSize(5).containsOnly(outside);
  }

  @Test
  void loader_mayLoadOtherKeys() {
    assertThat(fibonacci(RankCache.newBuilder().maximumSize(5).build(), 90))
        .isEqualTo(2_880_067_194_370_816_120L);
  }

  @Test
  void cycleWithinAThread_failsAndNamesItsKey() {
    assertThatIllegalStateException()
        .isThrownBy(() -> cache.get("a", a -> cache.get("b", b -> cache.get("a", again -> "x"))))
        .withMessageContainingAll("cycle", "[a]");
    assertThatIllegalStateException()
        .isThrownBy(() -> cache.asMap().compute("a", (key, old) -> cache.asMap().put(key, "x")));
    assertThat(cache.asMap()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 6})
  void cycleAcrossThreadsAndCaches_failsInsteadOfHanging(int threads) {
    List<Cache<String, String>> caches = List.of(cache, RankCache.newBuilder().build());
    Phaser allLoading = new Phaser(threads);
    List<Background<String>> loads = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      int own = i;
      int next = (i + 1) % threads;
      Function<String, String> loader =
          key -> {
            allLoading.arriveAndAwaitAdvance();
            return caches.get(next % 2).get("key" + next, other -> "after the failure");
          };
      loads.add(Background.start(() -> caches.get(own % 2).get("key" + own, loader)));
    }

    assertThat(loads.stream().map(load -> catchThrowable(load::result)))
        .filteredOn(failure -> failure != null)
        .singleElement()
        .satisfies(failure -> assertThat(failure).hasMessageContainingAll("cycle", "key0", "key1"));
  }

  static Stream<Arguments> winningWrites() {
    return Stream.of(
        write("put", cache -> cache.putAll(Map.of("a", "new", "extra", "new")), "new", "REPLACED"),
        write("invalidate", cache -> cache.invalidateAll(Set.of("a", "extra")), null, "EXPLICIT"),
        write("invalidateAll", Cache::invalidateAll, null, "EXPLICIT"));
  }

  @ParameterizedTest
  @MethodSource("winningWrites")
  void writeDuringLoad_winsWithoutWaiting(
      Consumer<Cache<String, String>> write, String expected, String cause) throws Exception {
    var loader = gate.hold(() -> cache.get("a", key -> gate.pass("stale")));
    write.accept(cache);
    gate.open();

    assertThat(loader.result()).isEqualTo("stale");
    assertThat(cache.getIfPresent("a")).isEqualTo(expected);
    assertThat(removals.seen).containsExactly("a=stale " + cause);
  }

  @ParameterizedTest
  @MethodSource("winningWrites")
  void writeDuringBulkLoad_winsEvenOverKeysNotAskedFor(
      Consumer<Cache<String, String>> write, String expected) throws Exception {
    Map<String, String> stale = Map.of("a", "stale", "extra", "stale");
    var loader = gate.hold(() -> cache.getAll(Set.of("a"), keys -> gate.pass(stale)));
    write.accept(cache);
    gate.open();

    assertThat(loader.result()).containsExactly(entry("a", "stale"));
    assertThat(cache.getIfPresent("a")).isEqualTo(expected);
    assertThat(cache.getIfPresent("extra")).isEqualTo(expected);
  }

  @Test
  void bulkLoad_keepsWhatNoWriteTouched() throws Exception {
    Map<String, String> loaded = Map.of("a", "1", "b", "2", "extra", "3");
    cache.invalidate("extra");
    var loader = gate.hold(() -> cache.getAll(Set.of("a", "b"), keys -> gate.pass(loaded)));
    cache.invalidate("a");
    gate.open();
    loader.result();

    assertThat(cache.asMap()).containsOnly(entry("b", "2"), entry("extra", "3"));
  }

  @Test
  void loadAfterInvalidation_waitsForTheStaleOneAndIgnoresIt() throws Exception {
    var stale = gate.hold(() -> cache.get("a", key -> gate.pass("stale")));
    cache.invalidate("a");
    var fresh = Background.blocked(() -> cache.get("a", key -> "fresh"));
    gate.open();

    assertThat(List.of(stale.result(), fresh.result())).containsExactly("stale", "fresh");
    assertThat(cache.getIfPresent("a")).isEqualTo("fresh");
  }

  @Test
  void overtakenLoad_returnsOnlyOnceThePutIsVisible() throws Exception {
    Gate ranking = new Gate();
    EvictionPolicy slow = new SpyRanking(call -> ranking.pass(false)).policy();
    Cache<String, String> ranked = RankCache.newBuilder().maximumSize(9).policy(slow).build();
    var loader =
        gate.hold(
            () -> ranked.get("a", key -> gate.pass("loaded")) + " " + ranked.getIfPresent("a"));
    ranking.hold(
        () -> {
          ranked.put("a", "put");
          return null;
        });
    gate.open();
    await().during(Duration.ofMillis(100)).until(() -> !loader.task().isDone());
    ranking.open();

    assertThat(loader.result()).isEqualTo("loaded put");
  }

  @Test
  void requestsFromBeforeAnInvalidation_shareTheOvertakenLoad() throws Exception {
    var loader = gate.hold(() -> cache.get("a", key -> gate.pass("first")));
    var single = Background.blocked(() -> cache.get("a", key -> "second"));
    var bulk = Background.blocked(() -> cache.getAll(Set.of("a"), keys -> Map.of("a", "third")));
    cache.invalidateAll();
    gate.open();

    assertThat(List.of(loader.result(), single.result(), bulk.result().get("a")))
        .containsOnly("first");
    assertThat(cache.asMap()).isEmpty();
    assertThat(removals.seen).containsExactly("a=first EXPLICIT");
  }

  @Test
  void readersOfAKeyWhoseEveryLoadIsOvertaken_needOneMoreLoad() throws Exception {
    var stale = gate.hold(() -> cache.get("a", key -> gate.pass("stale")));
    cache.invalidate("a");
    Gate second = new Gate();
    AtomicInteger loads = new AtomicInteger();
    Function<String, String> overtaken =
        key -> {
          cache.invalidate(key);
          return second.pass("load " + loads.incrementAndGet());
        };
    List<Background<String>> readers = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      readers.add(Background.blocked(() -> cache.get("a", overtaken)));
    }
    gate.open();
    stale.result();
    await()
        .during(Duration.ofMillis(200))
        .until(
            () ->
                loads.get() == 1
                    && readers.stream()
                        .allMatch(reader -> reader.thread().getState() == Thread.State.WAITING));
    second.open();

    for (Background<String> reader : readers) {
      assertThat(reader.result()).isEqualTo("load 1");
    }
  }

  @Test
  void loaderThatPutsItsOwnResult_causesNoRemoval() {
    cache.get(
        "a",
        key -> {
          cache.put(key, "value");
          return "value";
        });

    assertThat(cache.asMap()).containsOnly(entry("a", "value"));
    assertThat(removals.seen).isEmpty();
  }

  static Stream<Function<ConcurrentMap<String, String>, String>> mapWrites() {
    return Stream.of(
        map -> map.put("a", "new"),
        map -> map.putIfAbsent("a", "new"),
        map -> map.replace("a", "new"),
        map -> map.remove("a"),
        map -> map.remove("a", "loaded") ? "loaded" : null,
        map -> map.computeIfPresent("a", (key, old) -> old),
        map -> map.merge("a", "new", (old, given) -> old));
  }

  @ParameterizedTest
  @MethodSource("mapWrites")
  void mapWriteDuringLoad_waitsAndSeesTheLoadedValue(
      Function<ConcurrentMap<String, String>, String> write) throws Exception {
    var loader = gate.hold(() -> cache.get("a", key -> gate.pass("loaded")));
    var writer = Background.blocked(() -> write.apply(cache.asMap()));
    gate.open();

    assertThat(List.of(loader.result(), writer.result())).containsOnly("loaded");
  }

  @Test
  void putDuringCompute_waitsWhileReadsDoNot() throws Exception {
    cache.put("a", "old");
    var computer = gate.hold(() -> cache.asMap().compute("a", (key, old) -> gate.pass("computed")));
    var writer =
        Background.blocked(
            () -> {
              cache.put("a", "new");
              return null;
            });
    assertThat(cache.getIfPresent("a")).isEqualTo("old");
    gate.open();
    computer.result();
    writer.result();

    assertThat(removals.seen).containsExactlyInAnyOrder("a=old REPLACED", "a=computed REPLACED");
  }

  private static Arguments write(
      String name, Consumer<Cache<String, String>> write, String expected, String cause) {
    return arguments(named(name, write), expected, cause);
  }

  private static Map<String, String> upperCase(Set<? extends String> keys) {
    assertThat(Set.<String>copyOf(keys)).containsExactly("b");
    return Map.of("b", "B");
  }

  private static long fibonacci(Cache<Integer, Long> memo, int n) {
    return n < 2 ? n : memo.get(n, key -> fibonacci(memo, n - 1) + fibonacci(memo, n - 2));
  }

  private static int locksHeld() {
    long[] self = {Thread.currentThread().getId()};
    ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(self, true, true)[0];
    return info.getLockedMonitors().length + info.getLockedSynchronizers().length;
  }
}
