package io.rankcache;

import static java.util.concurrent.TimeUnit.DAYS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.CaffeineSpec;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.RemovalListener;
import com.github.benmanes.caffeine.cache.Scheduler;
import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.Weigher;
import com.github.benmanes.caffeine.cache.stats.ConcurrentStatsCounter;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The builder and its specs, with Caffeine's as the standard. */
@ExtendWith(QuietLogs.class)
class RankCacheTest {
  private static final Map<Class<?>, List<?>> ARGUMENTS =
      Map.ofEntries(
          Map.entry(int.class, List.of(-1, 0, 5)),
          Map.entry(long.class, List.of(-1L, 0L, 5L, Long.MAX_VALUE)),
          Map.entry(
              Duration.class,
              Arrays.asList(
                  null, Duration.ofNanos(-1), Duration.ZERO, Duration.ofSeconds(Long.MAX_VALUE))),
          Map.entry(Weigher.class, Arrays.asList(null, (Weigher<?, ?>) (key, value) -> 2)),
          Map.entry(
              Expiry.class, Arrays.asList(null, Expiry.creating((key, value) -> Duration.ZERO))),
          Map.entry(
              RemovalListener.class, Arrays.asList(null, (RemovalListener<?, ?>) (k, v, c) -> {})),
          Map.entry(Executor.class, Arrays.asList(null, (Executor) Runnable::run)),
          Map.entry(Scheduler.class, Arrays.asList(null, Scheduler.systemScheduler())),
          Map.entry(Ticker.class, Arrays.asList(null, Ticker.systemTicker())),
          Map.entry(
              Supplier.class, Arrays.asList(null, (Supplier<?>) ConcurrentStatsCounter::new)));

  private record Call(Method method, List<?> arguments) {
    void on(Object builder) throws ReflectiveOperationException {
      builder
          .getClass()
          .getMethod(method.getName(), method.getParameterTypes())
          .invoke(builder, arguments.toArray());
    }
  }

  @Test
  void unknownPolicyInASpec_suggestsOnlyLiveOnes() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RankCache.from("policy=lfu"))
        .withMessageContainingAll("unknown policy 'lfu'", "kru:K")
        .withMessageNotContainingAny("complete-lru", "caffeine");
  }

  @Test
  void everyPairOfOptions_isAcceptedOrRefusedAsByCaffeine() throws ReflectiveOperationException {
    List<Call> calls = caffeinesOptions();
    assertThat(calls).hasSizeGreaterThan(40);
    for (Call first : calls) {
      for (Call second : calls) {
        assertThat(outcome(RankCache.newBuilder(), first, second))
            .as("%s, then %s", first, second)
            .isEqualTo(outcome(Caffeine.newBuilder(), first, second));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        " , recordStats ,",
        "maximumSize = 1_000 , initialCapacity=+7",
        "maximumSize=9223372036854775807",
        "maximumSize=9223372036854775808",
        "maximumSize=-1",
        "maximumSize=_1",
        "maximumSize=1_",
        "maximumSize",
        "maximumSize=",
        "maximumSize=1=2",
        "maximumSize=1,maximumSize=1",
        "maximumSize=1,maximumWeight=1",
        "maximumWeight=1",
        "maximumsize=1",
        "initialCapacity=2147483648",
        "recordStats=true",
        "recordStats=",
        "recordStats,recordStats",
        "expireAfterWrite=10m,expireAfterAccess=2H,refreshAfterWrite=1_0s",
        "expireAfterWrite=0d",
        "expireAfterWrite=9223372036854775807d",
        "expireAfterWrite=pt0.25s,expireAfterAccess=P2DT3H",
        "expireAfterWrite=-PT1S",
        "expireAfterWrite=-1s",
        "expireAfterWrite=10",
        "expireAfterWrite=10ms",
        "expireAfterWrite=s",
        "expireAfterWrite=1.5h",
        "refreshAfterWrite=0s"
      })
  void from_readsAsCaffeineDoes(String spec) {
    assertThat(describe(() -> RankCache.from(spec).build(key -> key)))
        .isEqualTo(describe(() -> Caffeine.from(spec).build(key -> key)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"weakKeys", "weakValues", "softValues"})
  void from_refusesReferencesByName(String option) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RankCache.from(CaffeineSpec.parse("maximumSize=1," + option)))
        .withMessageContaining(option + " is not supported");
  }

  @ParameterizedTest
  @ValueSource(strings = {"opt", "caffeine", "complete-lru", "lfu", "kru:0", ""})
  void from_refusesPoliciesThatCannotRunLive(String policy) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RankCache.from("policy=" + policy))
        .withMessageContaining("policy=" + policy);
  }

  @ParameterizedTest
  @CsvSource({"'maximumSize=5', lru", "'policy=kru:50%,seed=-3', kru:50%", "policy=CLIMB, irp"})
  void from_setsThePolicy(String spec, String expected) {
    assertThat(CacheInspector.of(RankCache.from(spec).build()).orElseThrow().policy())
        .isEqualTo(EvictionPolicy.parse(expected));
  }

  @Test
  void from_maximumSizeOutranksAWeigher() {
    Cache<Integer, Integer> cache = RankCache.from("maximumSize=2").weigher((k, v) -> 9).build();
    cache.putAll(Map.of(1, 1, 2, 2, 3, 3));
    assertThat(cache.asMap()).hasSize(2);
  }

  @Test
  void shorthands_nameTheirPolicies() {
    assertThat(
            List.of(
                RankCache.newBuilder().lru(),
                RankCache.newBuilder().mru(),
                RankCache.newBuilder().kru(64),
                RankCache.newBuilder().irp(),
                RankCache.newBuilder().krp(8),
                RankCache.newBuilder().random(),
                RankCache.newBuilder().fifo()))
        .map(builder -> CacheInspector.of(builder.buildAsync()).orElseThrow().policy().name())
        .containsExactly("lru", "mru", "kru:64", "irp", "krp:8", "random", "fifo");
  }

  @Test
  void policy_isSetOnce() {
    assertThatIllegalStateException().isThrownBy(() -> RankCache.newBuilder().lru().irp());
  }

  @Test
  void relativeKru_isRefusedWithWeights() {
    assertThatIllegalStateException()
        .isThrownBy(RankCache.from("policy=kru:50%,maximumWeight=9").weigher((k, v) -> 1)::build)
        .withMessageContaining("kru:50%");
  }

  @Test
  void cachesWithoutALoader_areNoLoadingCaches() {
    assertThat(RankCache.newBuilder().build()).isNotInstanceOf(LoadingCache.class);
    assertThat(RankCache.newBuilder().buildAsync()).isNotInstanceOf(AsyncLoadingCache.class);
    assertThat(RankCache.newBuilder().buildAsync().synchronous())
        .isNotInstanceOf(LoadingCache.class);
  }

  @Test
  void build_makesIndependentCaches() {
    RankCache<Object, Object> builder = RankCache.newBuilder().recordStats();
    Cache<Integer, Integer> first = builder.build();
    Cache<Integer, Integer> second = builder.maximumSize(0).build();
    first.get(1, key -> key);
    assertThat(first.asMap()).containsOnlyKeys(1);
    assertThat(second.stats().requestCount()).isZero();
  }

  @Test
  void toString_listsWhatIsSet() {
    assertThat(RankCache.from("maximumSize=5,policy=irp,expireAfterWrite=1m"))
        .hasToString("RankCache{maximumSize=5, policy=irp, expireAfterWrite=PT1M}");
  }

  private static List<Call> caffeinesOptions() {
    List<Call> calls = new ArrayList<>();
    for (Method method : Caffeine.class.getMethods()) {
      if (method.getReturnType() != Caffeine.class
          || Modifier.isStatic(method.getModifiers())
          || method.getName().matches("weak.*|soft.*")) {
        continue;
      }
      if (method.getParameterCount() == 0) {
        calls.add(new Call(method, List.of()));
        continue;
      }
      for (Object value : ARGUMENTS.get(method.getParameterTypes()[0])) {
        boolean withUnit = method.getParameterCount() == 2;
        calls.add(new Call(method, withUnit ? List.of(value, DAYS) : Arrays.asList(value)));
      }
    }
    return calls;
  }

  private static String outcome(Object builder, Call first, Call second)
      throws ReflectiveOperationException {
    try {
      first.on(builder);
      second.on(builder);
      return describe((Cache<?, ?>) builder.getClass().getMethod("build").invoke(builder));
    } catch (InvocationTargetException e) {
      return e.getCause().getClass().getName();
    }
  }

  private static String describe(Supplier<Cache<?, ?>> build) {
    Throwable refusal = catchThrowable(build::get);
    return refusal == null ? describe(build.get()) : refusal.getClass().getName();
  }

  private static String describe(Cache<?, ?> cache) {
    Policy<?, ?> policy = cache.policy();
    return List.of(
            policy.isRecordingStats(),
            policy.eviction().map(bound -> List.of(bound.getMaximum(), bound.isWeighted())),
            policy.expireAfterWrite().map(Policy.FixedExpiration::getExpiresAfter),
            policy.expireAfterAccess().map(Policy.FixedExpiration::getExpiresAfter),
            policy.refreshAfterWrite().map(refresh -> refresh.getRefreshesAfter(TimeUnit.SECONDS)),
            policy.expireVariably().isPresent())
        .toString();
  }
}
