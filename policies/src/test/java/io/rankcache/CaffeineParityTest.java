package io.rankcache;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.CacheLoader;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.stats.CacheStats;
import io.rankcache.internal.loading.LoadFuture;
import io.rankcache.internal.store.Invariants;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the same seeded operations on Caffeine and on our cache, with no eviction by size, and
 * compares results, exceptions, contents, statistics and notifications after each.
 */
@ExtendWith(QuietLogs.class)
class CaffeineParityTest {
  private static final int STEPS = 1000;
  private static final int KEYS = 8;

  record Setup(String spec, boolean variable, boolean async, boolean bulk) {}

  static Stream<Setup> setups() {
    List<Setup> setups = new ArrayList<>();
    for (int form = 0; form < 4; form++) {
      boolean async = form >= 2;
      boolean bulk = form % 2 == 1;
      for (String spec :
          List.of(
              "",
              "maximumSize=100",
              "maximumWeight=1000,expireAfterWrite=10m",
              "expireAfterAccess=6m",
              "refreshAfterWrite=4m",
              "maximumSize=100,expireAfterWrite=14m,expireAfterAccess=8m,refreshAfterWrite=4m")) {
        setups.add(new Setup(spec, false, async, bulk));
      }
      setups.add(new Setup("", true, async, bulk));
      setups.add(new Setup("maximumWeight=1000,refreshAfterWrite=4m", true, async, bulk));
    }
    return setups.stream();
  }

  @ParameterizedTest
  @MethodSource("setups")
  @Tag("slow")
  void sameOperations_sameObservations(Setup setup) {
    Subject caffeine = new Subject(setup, false);
    Subject ours = new Subject(setup, true);
    Random random = new Random(setup.toString().hashCode());
    for (int step = 0; step < STEPS; step++) {
      long seed = random.nextLong();
      assertThat(ours.step(seed)).as("step %d", step).isEqualTo(caffeine.step(seed));
    }
    assertThat(ours.cache.stats().hitCount()).isGreaterThan(STEPS / 20);
    Invariants.check(ours.cache);
  }

  /** One of the two caches, and all that is seen of it. */
  private static final class Subject {
    private final FakeTicker ticker = new FakeTicker();
    private final List<String> events = new ArrayList<>();
    private final List<CompletableFuture<Integer>> unfinished = new ArrayList<>();
    private final LoadingCache<Integer, Integer> cache;
    private final ConcurrentMap<Integer, Integer> map;
    private AsyncLoadingCache<Integer, Integer> futures;
    private int salt;

    Subject(Setup setup, boolean ours) {
      CacheLoader<Integer, Integer> loader = setup.bulk ? new BulkLoader() : this::produce;
      cache = ours ? buildOurs(setup, loader) : buildCaffeine(setup, loader);
      map = cache.asMap();
    }

    private LoadingCache<Integer, Integer> buildOurs(
        Setup setup, CacheLoader<Integer, Integer> loader) {
      RankCache<Integer, Integer> builder =
          RankCache.from(setup.spec)
              .ticker(ticker)
              .executor(Runnable::run)
              .recordStats()
              .<Integer, Integer>evictionListener((k, v, cause) -> note("evicted", k, v, cause))
              .removalListener((k, v, cause) -> note("removed", k, v, cause));
      if (setup.spec.contains("Weight")) {
        builder.weigher((key, value) -> value % 4);
      }
      if (setup.variable) {
        builder.expireAfter(new ValueExpiry());
      }
      futures = setup.async ? builder.buildAsync(loader) : null;
      return setup.async ? futures.synchronous() : builder.build(loader);
    }

    private LoadingCache<Integer, Integer> buildCaffeine(
        Setup setup, CacheLoader<Integer, Integer> loader) {
      Caffeine<Integer, Integer> caffeine =
          Caffeine.from(setup.spec)
              .recordStats()
              .executor(Runnable::run)
              .ticker(ticker)
              .<Integer, Integer>removalListener((k, v, cause) -> note("removed", k, v, cause))
              .evictionListener((k, v, cause) -> note("evicted", k, v, cause));
      if (setup.variable) {
        caffeine.expireAfter(new ValueExpiry());
      }
      if (setup.spec.contains("Weight")) {
        caffeine.weigher((key, value) -> value % 4);
      }
      futures = setup.async ? caffeine.buildAsync(loader) : null;
      return setup.async ? futures.synchronous() : caffeine.build(loader);
    }

    String step(long seed) {
      Random random = new Random(seed);
      salt = random.nextInt(100);
      int key = random.nextInt(KEYS);
      int value = random.nextInt(12);
      List<Callable<?>> operations = new ArrayList<>(cacheOperations(key, value));
      operations.addAll(mapOperations(key, value));
      operations.addAll(policyOperations(key, value));
      if (futures != null) {
        operations.addAll(futureOperations(key, value));
      }
      int choice = random.nextInt(operations.size());
      String result = outcome(operations.get(choice));
      // A future stays unfinished across a tick and some reads, but not across a write that waits.
      if (random.nextInt(4) == 0) {
        ticker.advance(Duration.ofMinutes(2));
      }
      for (CompletableFuture<Integer> future : unfinished) {
        result += List.of(map.containsKey(key), outcome(() -> cache.getIfPresent(key)));
        LoadFuture.complete(
            future, salt % 3 == 0 ? null : value, salt % 5 == 0 ? new Error() : null);
      }
      unfinished.clear();
      // Lifetimes are odd minutes or fixed, so Caffeine's coarse timer wheel has caught up.
      cache.cleanUp();
      return "operation %d on %d, %d gave %s; %s".formatted(choice, key, value, result, observe());
    }

    private List<Callable<?>> cacheOperations(int key, int value) {
      List<Integer> keys = List.of(key, value % KEYS, key, salt % KEYS);
      return List.of(
          () -> cache.getIfPresent(key),
          () -> cache.get(key),
          () -> cache.get(key, this::produceUnchecked),
          () -> cache.getAll(keys),
          () -> cache.getAll(keys, this::produceAll),
          () -> cache.getAllPresent(keys),
          () -> cache.refresh(key).join(),
          () -> cache.refreshAll(keys).join(),
          run(() -> cache.put(key, value)),
          run(() -> cache.putAll(new TreeMap<>(Map.of(key, value, KEYS, salt)))),
          run(() -> cache.invalidate(key)),
          run(() -> cache.invalidateAll(salt < 20 ? keys : List.of())),
          salt < 10 ? run(cache::invalidateAll) : () -> cache.getIfPresent(null));
    }

    private List<Callable<?>> mapOperations(int key, int value) {
      return List.of(
          () -> map.get(key),
          () -> map.getOrDefault(key, -1),
          () -> map.containsKey(key),
          () -> map.containsValue(value),
          () -> map.put(key, value),
          () -> map.put(key, null),
          () -> map.putIfAbsent(key, value),
          () -> map.replace(key, value),
          () -> map.replace(key, value, salt),
          () -> map.remove(key),
          () -> map.remove(key, value),
          () -> map.computeIfAbsent(key, this::produceUnchecked),
          () -> map.computeIfPresent(key, (k, old) -> produceUnchecked(old)),
          () -> map.compute(key, (k, old) -> salt < 20 ? old : produceUnchecked(k)),
          () -> map.merge(key, value, (old, given) -> produceUnchecked(old + given)),
          () -> map.values().removeIf(candidate -> candidate == value),
          run(() -> map.replaceAll((k, old) -> k == key ? value : old)));
    }

    private List<Callable<?>> policyOperations(int key, int value) {
      Policy<Integer, Integer> policy = cache.policy();
      Duration lifetime = Duration.ofMinutes(2L * value + 1);
      return List.of(
          () -> policy.getIfPresentQuietly(key),
          () -> policy.eviction().map(e -> List.of(e.weightOf(key), e.weightedSize())),
          () -> policy.eviction().map(e -> new TreeMap<>(e.coldest(100))),
          () -> policy.expireAfterWrite().map(e -> e.ageOf(key)),
          () -> policy.expireAfterAccess().map(e -> e.ageOf(key)),
          () -> policy.refreshAfterWrite().map(e -> e.ageOf(key)),
          () -> policy.expireVariably().map(e -> e.getExpiresAfter(key)),
          () -> policy.expireVariably().map(e -> e.put(key, value, lifetime)),
          () -> policy.expireVariably().map(e -> e.putIfAbsent(key, value, lifetime)),
          () -> policy.expireVariably().map(e -> e.compute(key, (k, v) -> value, lifetime)),
          run(() -> policy.expireVariably().ifPresent(e -> e.setExpiresAfter(key, lifetime))));
    }

    private List<Callable<?>> futureOperations(int key, int value) {
      ConcurrentMap<Integer, CompletableFuture<Integer>> view = futures.asMap();
      return List.of(
          () -> futures.getIfPresent(key),
          () -> futures.get(key),
          () -> futures.get(key, (k, executor) -> future(value)),
          () -> futures.get(key, (k, executor) -> null),
          () -> futures.getAll(List.of(key, value % KEYS)).join(),
          run(() -> futures.put(key, future(value))),
          () -> view.put(key, future(value)),
          () -> view.putIfAbsent(key, future(value)),
          () -> view.replace(key, future(value)),
          () -> view.remove(key),
          () -> view.computeIfAbsent(key, k -> salt < 10 ? null : future(value)),
          () -> view.compute(key, (k, old) -> salt < 30 ? old : future(value)),
          () -> view.merge(key, future(value), (old, given) -> salt < 30 ? null : given));
    }

    private CompletableFuture<Integer> future(int value) {
      if (salt % 2 == 0) {
        return CompletableFuture.completedFuture(value);
      }
      unfinished.add(new CompletableFuture<>());
      return unfinished.get(0);
    }

    private Integer produce(Integer key) throws IOException {
      if (salt == 0) {
        throw new IOException("checked");
      }
      return produceUnchecked(key);
    }

    private Integer produceUnchecked(Integer key) {
      events.add("load " + key);
      if (salt < 8) {
        throw new ArithmeticException();
      }
      return salt < 16 ? null : (key + salt) % 12;
    }

    private Map<Integer, Integer> produceAll(Set<? extends Integer> keys) {
      Map<Integer, Integer> values = new LinkedHashMap<>();
      keys.forEach(key -> values.computeIfAbsent(key, this::produceUnchecked));
      if (salt > 80) {
        values.put(KEYS + 1, salt);
      }
      return salt == 50 ? null : values;
    }

    private void note(String what, Integer key, Integer value, RemovalCause cause) {
      events.add(what + " " + key + "=" + value + " " + cause);
    }

    private String observe() {
      CacheStats stats = cache.stats();
      Map<Integer, String> entries = new TreeMap<>();
      for (Integer key : map.keySet()) {
        Policy.CacheEntry<Integer, Integer> entry = cache.policy().getEntryIfPresentQuietly(key);
        entries.put(
            key,
            "%s/%d/%s/%s"
                .formatted(
                    entry.getValue(),
                    entry.weight(),
                    entry.expiresAfter(),
                    entry.refreshableAfter()));
      }
      List<String> seen = events.stream().sorted().toList();
      events.clear();
      return List.of(
              seen,
              entries,
              cache.estimatedSize(),
              stats.minus(CacheStats.of(0, 0, 0, 0, stats.totalLoadTime(), 0, 0)))
          .toString();
    }

    private static String outcome(Callable<?> operation) {
      try {
        Object result = operation.call();
        return result instanceof CompletableFuture<?> future
            ? "future of " + outcome(() -> future.getNow(null))
            : String.valueOf(result);
      } catch (Exception e) {
        if (e.getClass().getSimpleName().startsWith("NullMap")) { // a private class of Caffeine's
          return outcome(() -> CompletableFuture.failedFuture(new NullPointerException()).join());
        }
        return e.getClass() + (e.getCause() == null ? "" : " from " + e.getCause().getClass());
      }
    }

    private static Callable<?> run(Runnable action) {
      return () -> {
        action.run();
        return "done";
      };
    }

    private final class BulkLoader implements CacheLoader<Integer, Integer> {
      @Override
      public Integer load(Integer key) throws IOException {
        return produce(key);
      }

      @Override
      public Map<Integer, Integer> loadAll(Set<? extends Integer> keys) {
        return produceAll(keys);
      }
    }
  }

  private static final class ValueExpiry implements Expiry<Integer, Integer> {
    @Override
    public long expireAfterCreate(Integer key, Integer value, long now) {
      return MINUTES.toNanos(2L * (value % 6) + 3);
    }

    @Override
    public long expireAfterUpdate(Integer key, Integer value, long now, long remaining) {
      return value % 2 == 0 ? remaining : MINUTES.toNanos(value % 12);
    }

    @Override
    public long expireAfterRead(Integer key, Integer value, long now, long remaining) {
      return key % 2 == 0 ? remaining : MINUTES.toNanos(key);
    }
  }
}
