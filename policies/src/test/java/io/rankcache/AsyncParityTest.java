package io.rankcache;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.AsyncCacheLoader;
import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.Policy.CacheEntry;
import com.github.benmanes.caffeine.cache.RemovalListener;
import com.github.benmanes.caffeine.cache.Weigher;
import io.rankcache.internal.loading.LoadFuture;
import io.rankcache.internal.store.Invariants;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs the same seeded steps on an asynchronous Caffeine and on our cache, with loads and refreshes
 * that stay unfinished over many steps and end in any order.
 *
 * <p>When one ends, our cache gets a {@code policy()} call from inside a dependent stage. Caffeine
 * gets it just after, since inside the stage it shows a provisional weight and lifetime.
 */
@ExtendWith(QuietLogs.class)
class AsyncParityTest {
  private static final int STEPS = 2500;
  private static final int KEYS = 5;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "refreshAfterWrite=3m",
        "refreshAfterWrite=3m,expireAfterWrite=21m",
        "expireAfterAccess=9m"
      })
  void sameSteps_sameObservations(String spec) {
    Subject caffeine = new Subject(spec, false);
    Subject ours = new Subject(spec, true);
    Random random = new Random(spec.hashCode());
    for (int step = 0; step < STEPS; step++) {
      long seed = random.nextLong();
      assertThat(ours.step(seed)).as("step %d", step).isEqualTo(caffeine.step(seed));
    }
    assertThat(ours.allRemovals()).isNotEmpty().isEqualTo(caffeine.allRemovals());
    assertThat(ours.callsInStages).isGreaterThan(STEPS / 20);
    Invariants.check(ours.cache);
  }

  /** A load or reload that the test ends when it chooses. */
  private record Load(int key, CompletableFuture<Integer> future) {}

  private static final class Subject {
    private final FakeTicker ticker = new FakeTicker();
    private final List<String> events = new ArrayList<>();
    private final List<String> removals = new ArrayList<>();
    private final List<Load> loads = new ArrayList<>();
    private final AsyncLoadingCache<Integer, Integer> futures;
    private final LoadingCache<Integer, Integer> cache;
    private final Policy<Integer, Integer> policy;
    private final boolean ours;
    private int values = 1000;
    private int callsInStages;

    Subject(String spec, boolean ours) {
      this.ours = ours;
      AsyncCacheLoader<Integer, Integer> loader = (key, executor) -> start(key);
      Weigher<Integer, Integer> weigher = (key, value) -> 1 + value % 4;
      RemovalListener<Integer, Integer> listener =
          (key, value, cause) -> removals.add(key + "=" + value + " " + cause);
      Expiry<Integer, Integer> expiry =
          Expiry.writing((key, value) -> ofMinutes(9 + value % 9 * 2));
      if (ours) {
        var builder = RankCache.from(spec).ticker(ticker).executor(Runnable::run);
        var weighed = builder.maximumWeight(1000).weigher(weigher).removalListener(listener);
        futures =
            (spec.contains("expire") ? weighed : weighed.expireAfter(expiry)).buildAsync(loader);
      } else {
        var builder = Caffeine.from(spec).ticker(ticker).executor(Runnable::run);
        var weighed = builder.maximumWeight(1000).weigher(weigher).removalListener(listener);
        futures =
            (spec.contains("expire") ? weighed : weighed.expireAfter(expiry)).buildAsync(loader);
      }
      cache = futures.synchronous();
      policy = cache.policy();
    }

    String step(long seed) {
      Random random = new Random(seed);
      int key = random.nextInt(KEYS);
      int value = ++values;
      int choice = random.nextInt(14);
      Object result =
          switch (choice) {
            case 0, 1, 2 -> futures.get(key).getNow(-1);
            case 3 -> cache.getIfPresent(key);
            case 4 -> cache.refresh(key).getNow(-1);
            case 5 -> run(() -> cache.put(key, value));
            case 6 -> run(() -> futures.put(key, start(key)));
            case 7 -> run(() -> cache.invalidate(key));
            case 8 -> run(() -> ticker.advance(ofMinutes(2)));
            case 9 -> ask(key, random).get();
            default -> loads.isEmpty() ? "idle" : finish(random, value);
          };
      cache.cleanUp();
      List<String> seen = events.stream().sorted().toList();
      events.clear();
      return List.of(
              choice + " on " + key + " gave " + result,
              seen,
              IntStream.range(0, KEYS).mapToObj(this::entry).toList(),
              new TreeSet<>(policy.refreshes().keySet()),
              cache.estimatedSize())
          .toString();
    }

    /** We announce a discarded refresh only once the future that replaced it has ended. */
    List<String> allRemovals() {
      loads.forEach(load -> load.future.complete(++values));
      return removals.stream().sorted().toList();
    }

    private Object finish(Random random, int value) {
      Load load = loads.remove(random.nextInt(loads.size()));
      Supplier<Object> call = ask(load.key, random);
      int outcome = random.nextInt(10);
      boolean inStage = ours && outcome > 1 && futures.asMap().containsValue(load.future);
      CompletableFuture<Object> answer = inStage ? load.future.thenApply(any -> call.get()) : null;
      callsInStages += inStage ? 1 : 0;
      LoadFuture.complete(
          load.future, outcome == 0 ? null : value, outcome == 1 ? new Error() : null);
      return inStage ? answer.join() : call.get();
    }

    /** One of the calls of {@code policy()}. Each that changes something keeps the bound loose. */
    private Supplier<Object> ask(int key, Random random) {
      Duration lifetime = ofMinutes(2L * random.nextInt(9) + 1);
      int value = ++values;
      var eviction = policy.eviction().orElseThrow();
      var fixed = policy.expireAfterWrite().or(policy::expireAfterAccess);
      var variable = policy.expireVariably();
      // A write waits for an unfinished future, which only this thread could end.
      Supplier<Boolean> writable = () -> cache.asMap().containsKey(key);
      List<Supplier<Object>> calls =
          List.of(
              () -> policy.getIfPresentQuietly(key),
              () -> entry(key),
              () -> new TreeSet<>(policy.refreshes().keySet()),
              () -> eviction.weightOf(key),
              eviction::weightedSize,
              () -> new TreeMap<>(eviction.coldest(KEYS)),
              () -> new TreeMap<>(eviction.hottestWeighted(1000)),
              () -> eviction.coldest(Subject::describe),
              () -> run(() -> eviction.setMaximum(value)),
              () -> policy.refreshAfterWrite().map(e -> e.ageOf(key)),
              () -> fixed.map(e -> e.ageOf(key)),
              () -> fixed.map(e -> e.youngest(Subject::describe)),
              () -> variable.map(e -> e.oldest(Subject::describe)),
              () -> variable.map(e -> e.getExpiresAfter(key)),
              () -> variable.map(e -> run(() -> e.setExpiresAfter(key, lifetime))),
              () -> variable.filter(e -> writable.get()).map(e -> e.put(key, value, lifetime)),
              () ->
                  variable
                      .filter(e -> writable.get())
                      .map(e -> e.putIfAbsent(key, value, lifetime)),
              () ->
                  variable
                      .filter(e -> writable.get())
                      .map(e -> e.compute(key, (k, old) -> value, lifetime)));
      return calls.get(random.nextInt(calls.size()));
    }

    private CompletableFuture<Integer> start(int key) {
      events.add("load " + key);
      loads.add(new Load(key, new CompletableFuture<>()));
      return loads.get(loads.size() - 1).future;
    }

    private List<String> entry(int key) {
      return describe(Stream.ofNullable(policy.getEntryIfPresentQuietly(key)));
    }

    private static List<String> describe(Stream<CacheEntry<Integer, Integer>> entries) {
      return entries
          .map(e -> e + "/" + e.weight() + "/" + e.expiresAfter() + "/" + e.refreshableAfter())
          .sorted()
          .toList();
    }

    private static String run(Runnable action) {
      action.run();
      return "done";
    }
  }
}
