package io.rankcache;

import static io.rankcache.internal.store.Settings.UNSET;
import static io.rankcache.internal.store.Settings.checkState;
import static io.rankcache.internal.store.Settings.notNegative;
import static io.rankcache.internal.store.Settings.positive;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.AsyncCacheLoader;
import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.CacheLoader;
import com.github.benmanes.caffeine.cache.CaffeineSpec;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.github.benmanes.caffeine.cache.RemovalListener;
import com.github.benmanes.caffeine.cache.Scheduler;
import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.Weigher;
import com.github.benmanes.caffeine.cache.stats.ConcurrentStatsCounter;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import io.rankcache.internal.policy.PolicyTraits;
import io.rankcache.internal.store.Settings;
import io.rankcache.internal.view.AsyncManualCache;
import io.rankcache.internal.view.AsyncReadThroughCache;
import io.rankcache.internal.view.ManualCache;
import io.rankcache.internal.view.ReadThroughCache;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Builds caches that implement Caffeine's interfaces and evict by a policy that you choose.
 *
 * <pre>{@code
 * LoadingCache<String, Page> pages = RankCache.newBuilder()
 *     .maximumSize(10_000)
 *     .policy(EvictionPolicy.parse("kru:50%"))
 *     .expireAfterWrite(Duration.ofMinutes(10))
 *     .build(Page::fetch);
 * }</pre>
 *
 * <p>The methods have the names and meanings of Caffeine's. Without a maximum, nothing is evicted
 * and the policy has no effect. The caches are thread-safe; a builder is not, but can build any
 * number of independent caches. Every method throws {@link NullPointerException} for a null
 * argument, and {@link IllegalStateException} if its option is already set.
 *
 * <h2>Loads that load</h2>
 *
 * <p>A loader or remapping function may use its cache. If it needs its own key, which for a bulk
 * loader is any that it was asked for, or if loads wait for each other in a cycle, the wait throws
 * {@link IllegalStateException}. In a cache of futures, a cycle is seen only if the cache runs the
 * loader, as it does a {@link CacheLoader} or a function. The wait must also be a call on {@code
 * synchronous()}, or {@code join()} or {@code get()} on a future that the cache returned, and not
 * on one that you made or derived.
 *
 * <p>Nested asynchronous loads do not starve a small pool. A loader that waits for a load still
 * queued on its own executor runs that load itself, up to 64 deep. It only waits if the future has
 * a timeout from {@code orTimeout} or {@code completeOnTimeout}, or the wait is a timed {@code
 * get}. Removal through {@code keySet()} or an iterator never waits for an unfinished future.
 *
 * <p>Loaders that recurse without end get their {@link StackOverflowError} while there is still
 * room to clean up. A call made with the stack already all but full has no such guard, and can
 * leave its key or the cache blocked.
 *
 * <h2>Keys that collide</h2>
 *
 * <p>Keys of one hash code cost logarithmic time if they are of one class that is {@link
 * Comparable} and not generic. Among many such keys, one whose order changes can hide others until
 * it leaves, as in {@code ConcurrentHashMap}.
 *
 * @param <K> the most general key type that the caches can have
 * @param <V> the most general value type that the caches can have
 */
public final class RankCache<K, V> {
  private final Settings<K, V> settings = new Settings<>();

  private RankCache() {}

  /** Starts with no bound, no expiry and the {@code lru} policy. */
  public static RankCache<Object, Object> newBuilder() {
    return new RankCache<>();
  }

  /**
   * Starts from a spec such as {@code maximumSize=500,policy=irp,expireAfterWrite=10m}. The syntax
   * is that of {@link CaffeineSpec}, with {@code policy} and {@code seed} added.
   *
   * @throws IllegalArgumentException if an option is unknown, malformed or repeated, or is {@code
   *     weakKeys}, {@code weakValues} or {@code softValues}
   */
  public static RankCache<Object, Object> from(String spec) {
    RankCache<Object, Object> builder = newBuilder();
    builder.settings.fromSpec = true;
    SpecParser.apply(spec, builder);
    return builder;
  }

  /**
   * Starts from a spec that Caffeine has parsed.
   *
   * @throws IllegalArgumentException as {@link #from(String)} does
   */
  public static RankCache<Object, Object> from(CaffeineSpec spec) {
    return from(spec.toParsableString());
  }

  /**
   * Chooses which entry a full cache evicts.
   *
   * @throws IllegalArgumentException for a policy that exists only in replay, such as {@code opt}
   */
  public RankCache<K, V> policy(EvictionPolicy policy) {
    checkUnset("policy", settings.policy);
    if (!PolicyTraits.of(policy).isLive()) {
      throw new IllegalArgumentException(
          "policy '%s' can only be replayed; a live cache takes %s"
              .formatted(policy, PolicyParser.LIVE_NAMES));
    }
    settings.policy = policy;
    return this;
  }

  /** Sets the policy to evict the least recently used entry, which is the default. */
  public RankCache<K, V> lru() {
    return policy(EvictionPolicy.parse("lru"));
  }

  /** Sets the policy to evict the most recently used entry. */
  public RankCache<K, V> mru() {
    return policy(EvictionPolicy.parse("mru"));
  }

  /**
   * Sets the policy to evict the {@code k}-th most recently used entry.
   *
   * @throws IllegalArgumentException if {@code k} is not positive
   */
  public RankCache<K, V> kru(int k) {
    return policy(EvictionPolicy.parse("kru:" + k));
  }

  /**
   * Sets the policy in which a hit rises one rank, new entries enter at the last rank, and the last
   * rank is evicted.
   */
  public RankCache<K, V> irp() {
    return policy(EvictionPolicy.parse("irp"));
  }

  /**
   * Sets a policy like {@link #irp}, in which a hit rises {@code step} ranks.
   *
   * @throws IllegalArgumentException if {@code step} is not positive
   */
  public RankCache<K, V> krp(int step) {
    return policy(EvictionPolicy.parse("krp:" + step));
  }

  /** Sets the policy to evict an entry chosen uniformly; see {@link #seed}. */
  public RankCache<K, V> random() {
    return policy(EvictionPolicy.parse("random"));
  }

  /** Sets the policy to evict the oldest entry. */
  public RankCache<K, V> fifo() {
    return policy(EvictionPolicy.parse("fifo"));
  }

  /** Sets the policy that learns from the cache's own traffic which entries to evict. */
  public RankCache<K, V> adaptive() {
    return policy(EvictionPolicy.parse("adaptive"));
  }

  /** Seeds {@code random} and {@code adaptive} as a replay's seed does. The default is 0. */
  public RankCache<K, V> seed(long seed) {
    checkState(settings.seed == null, "seed was already set");
    settings.seed = seed;
    return this;
  }

  /**
   * Sizes the hash table for this many entries from the start.
   *
   * @throws IllegalArgumentException if it is negative
   */
  public RankCache<K, V> initialCapacity(int initialCapacity) {
    checkUnset("initialCapacity", settings.initialCapacity);
    settings.initialCapacity = notNegative("initialCapacity", initialCapacity);
    return this;
  }

  /**
   * Bounds the number of entries. A write evicts before it returns, so the size passes the maximum
   * by at most the number of threads then writing. Unfinished futures do not count.
   *
   * @throws IllegalArgumentException if it is negative
   * @throws IllegalStateException if a maximum weight or a weigher is set
   */
  public RankCache<K, V> maximumSize(long maximumSize) {
    checkUnset("maximumSize", settings.maximumSize);
    checkApart("maximumSize", "maximumWeight", settings.isWeighted());
    checkApart("maximumSize", "weigher", settings.weigher != null);
    settings.maximumSize = notNegative("maximumSize", maximumSize);
    return this;
  }

  /**
   * Bounds the sum of the weights that the {@link #weigher} gives. An entry of weight zero is never
   * evicted, and one heavier than the maximum is evicted at once and alone.
   *
   * @throws IllegalArgumentException if it is negative
   * @throws IllegalStateException if a maximum size is set
   */
  public RankCache<K, V> maximumWeight(long maximumWeight) {
    checkUnset("maximumWeight", settings.maximumWeight);
    checkApart("maximumWeight", "maximumSize", settings.maximumSize != UNSET);
    settings.maximumWeight = notNegative("maximumWeight", maximumWeight);
    return this;
  }

  /**
   * Weighs each value when it is stored. A negative weight fails that write.
   *
   * @throws IllegalStateException if a maximum size is set, other than by a spec
   */
  public <K1 extends K, V1 extends V> RankCache<K1, V1> weigher(
      Weigher<? super K1, ? super V1> weigher) {
    requireNonNull(weigher);
    checkUnset("weigher", settings.weigher);
    checkApart("weigher", "maximumSize", settings.maximumSize != UNSET && !settings.fromSpec);
    RankCache<K1, V1> self = narrowed();
    self.settings.weigher = weigher;
    return self;
  }

  /**
   * Expires an entry this long after its value was stored.
   *
   * @throws IllegalArgumentException if the duration is negative
   * @throws IllegalStateException if {@link #expireAfter} is set
   */
  public RankCache<K, V> expireAfterWrite(Duration duration) {
    return expireAfterWrite(NANOSECONDS.convert(duration), NANOSECONDS);
  }

  /** As {@link #expireAfterWrite(Duration)}, with the same exceptions. */
  public RankCache<K, V> expireAfterWrite(long duration, TimeUnit unit) {
    checkUnset("expireAfterWrite", settings.expireAfterWrite);
    checkApart("expireAfterWrite", "expireAfter", settings.expiry != null);
    settings.expireAfterWrite = unit.toNanos(notNegative("expireAfterWrite", duration));
    return this;
  }

  /**
   * Expires an entry this long after it was last read or written.
   *
   * @throws IllegalArgumentException if the duration is negative
   * @throws IllegalStateException if {@link #expireAfter} is set
   */
  public RankCache<K, V> expireAfterAccess(Duration duration) {
    return expireAfterAccess(NANOSECONDS.convert(duration), NANOSECONDS);
  }

  /** As {@link #expireAfterAccess(Duration)}, with the same exceptions. */
  public RankCache<K, V> expireAfterAccess(long duration, TimeUnit unit) {
    checkUnset("expireAfterAccess", settings.expireAfterAccess);
    checkApart("expireAfterAccess", "expireAfter", settings.expiry != null);
    settings.expireAfterAccess = unit.toNanos(notNegative("expireAfterAccess", duration));
    return this;
  }

  /**
   * Lets {@code expiry} give each entry its own lifetime.
   *
   * @throws IllegalStateException if a fixed expiry is set
   */
  public <K1 extends K, V1 extends V> RankCache<K1, V1> expireAfter(
      Expiry<? super K1, ? super V1> expiry) {
    requireNonNull(expiry);
    checkUnset("expireAfter", settings.expiry);
    checkApart("expireAfter", "expireAfterWrite or expireAfterAccess", settings.expires());
    RankCache<K1, V1> self = narrowed();
    self.settings.expiry = expiry;
    return self;
  }

  /**
   * Makes the first read of an entry older than this reload it on the executor. The old value is
   * served meanwhile, and stays if the reload fails.
   *
   * @throws IllegalArgumentException if the duration is not positive
   */
  public RankCache<K, V> refreshAfterWrite(Duration duration) {
    return refreshAfterWrite(NANOSECONDS.convert(duration), NANOSECONDS);
  }

  /** As {@link #refreshAfterWrite(Duration)}, with the same exceptions. */
  public RankCache<K, V> refreshAfterWrite(long duration, TimeUnit unit) {
    checkUnset("refreshAfterWrite", settings.refreshAfterWrite);
    settings.refreshAfterWrite = unit.toNanos(positive("refreshAfterWrite", duration));
    return this;
  }

  /** Sets the clock for expiry and refresh. The default is {@link System#nanoTime}. */
  public RankCache<K, V> ticker(Ticker ticker) {
    checkUnset("ticker", settings.ticker);
    settings.ticker = requireNonNull(ticker);
    return this;
  }

  /**
   * Sets where asynchronous loads, refreshes, removal notifications and scheduled clean-ups run.
   * The default is the common fork-join pool. Eviction does not depend on it.
   */
  public RankCache<K, V> executor(Executor executor) {
    checkUnset("executor", settings.executor);
    settings.executor = requireNonNull(executor);
    return this;
  }

  /** Removes expired entries promptly even while the cache is idle. Otherwise calls remove them. */
  public RankCache<K, V> scheduler(Scheduler scheduler) {
    checkUnset("scheduler", settings.scheduler);
    settings.scheduler = requireNonNull(scheduler);
    return this;
  }

  /**
   * Calls {@code evictionListener} on the thread that evicts or expires an entry, atomically with
   * the removal: writes to that key wait for it. What it throws is logged.
   */
  public <K1 extends K, V1 extends V> RankCache<K1, V1> evictionListener(
      RemovalListener<? super K1, ? super V1> evictionListener) {
    checkUnset("evictionListener", settings.evictionListener);
    RankCache<K1, V1> self = narrowed();
    self.settings.evictionListener = requireNonNull(evictionListener);
    return self;
  }

  /**
   * Calls {@code removalListener} on the executor, once after each removal for whatever cause. What
   * it throws is logged.
   */
  public <K1 extends K, V1 extends V> RankCache<K1, V1> removalListener(
      RemovalListener<? super K1, ? super V1> removalListener) {
    checkUnset("removalListener", settings.removalListener);
    RankCache<K1, V1> self = narrowed();
    self.settings.removalListener = requireNonNull(removalListener);
    return self;
  }

  /** Keeps the counts that {@link Cache#stats} reports. */
  public RankCache<K, V> recordStats() {
    checkUnset("recordStats", settings.statsCounters);
    settings.statsCounters = ConcurrentStatsCounter::new;
    return this;
  }

  /** Keeps statistics in a counter from {@code statsCounterSupplier}. What it throws is logged. */
  public RankCache<K, V> recordStats(Supplier<? extends StatsCounter> statsCounterSupplier) {
    checkUnset("recordStats", settings.statsCounters);
    requireNonNull(statsCounterSupplier);
    settings.statsCounters = () -> StatsCounter.guardedStatsCounter(statsCounterSupplier.get());
    return this;
  }

  /**
   * Builds a cache without a loader.
   *
   * @throws IllegalStateException if {@code refreshAfterWrite} is set, or as {@link
   *     #build(CacheLoader)} does
   */
  public <K1 extends K, V1 extends @Nullable V> Cache<K1, V1> build() {
    return new ManualCache<>(this.<K1, V1>validated(false), false);
  }

  /**
   * Builds a cache that loads absent keys on the thread that asks for them, under no lock.
   *
   * @throws IllegalStateException if only one of {@code maximumWeight} and {@code weigher} is set,
   *     or a policy such as {@code kru:50%} is combined with them
   */
  public <K1 extends K, V1 extends @Nullable V> LoadingCache<K1, V1> build(
      CacheLoader<? super K1, V1> loader) {
    return new ReadThroughCache<>(this.<K1, V1>validated(true), requireNonNull(loader));
  }

  /**
   * Builds a cache of futures without a loader. A future that fails or gives null is removed.
   *
   * @throws IllegalStateException as {@link #build()} does
   */
  public <K1 extends K, V1 extends @Nullable V> AsyncCache<K1, V1> buildAsync() {
    return new AsyncManualCache<>(this.<K1, V1>validated(false), false);
  }

  /**
   * Builds a cache of futures that loads absent keys on the executor.
   *
   * @throws IllegalStateException as {@link #build(CacheLoader)} does
   */
  public <K1 extends K, V1 extends @Nullable V> AsyncLoadingCache<K1, V1> buildAsync(
      CacheLoader<? super K1, V1> loader) {
    return buildAsync((AsyncCacheLoader<? super K1, V1>) loader);
  }

  /**
   * Builds a cache of the futures that {@code loader} gives for absent keys.
   *
   * @throws IllegalStateException as {@link #build(CacheLoader)} does
   */
  public <K1 extends K, V1 extends @Nullable V> AsyncLoadingCache<K1, V1> buildAsync(
      AsyncCacheLoader<? super K1, V1> loader) {
    return new AsyncReadThroughCache<>(this.<K1, V1>validated(true), requireNonNull(loader));
  }

  /** Lists the options that are set, in no fixed format. */
  @Override
  public String toString() {
    return settings.toString();
  }

  private <K1 extends K, V1 extends V> Settings<K1, V1> validated(boolean loading) {
    settings.validate(loading);
    return this.<K1, V1>narrowed().settings;
  }

  @SuppressWarnings("unchecked") // the settings only consume keys and values
  private <K1 extends K, V1 extends V> RankCache<K1, V1> narrowed() {
    return (RankCache<K1, V1>) this;
  }

  private static void checkUnset(String option, long value) {
    checkState(value == UNSET, option + " was already set");
  }

  private static void checkUnset(String option, @Nullable Object value) {
    checkState(value == null, option + " was already set");
  }

  private static void checkApart(String option, String other, boolean otherIsSet) {
    checkState(!otherIsSet, option + " cannot be combined with " + other);
  }
}
