package io.rankcache.internal.store;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.RemovalListener;
import com.github.benmanes.caffeine.cache.Scheduler;
import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.Weigher;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import io.rankcache.EvictionPolicy;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.StringJoiner;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a builder has been told, and the defaults. A cache reads it once, when it is built. */
public final class Settings<K, V> {
  public static final long UNSET = -1;

  private static final EvictionPolicy LRU = EvictionPolicy.parse("lru");

  /** Whether the builder came from a spec, which makes a weigher without a maximum harmless. */
  public boolean fromSpec;

  public long initialCapacity = UNSET;
  public long maximumSize = UNSET;
  public long maximumWeight = UNSET;
  public long expireAfterWrite = UNSET;
  public long expireAfterAccess = UNSET;
  public long refreshAfterWrite = UNSET;

  public @Nullable Long seed;
  public @Nullable EvictionPolicy policy;
  public @Nullable Weigher<? super K, ? super V> weigher;
  public @Nullable Expiry<? super K, ? super V> expiry;
  public @Nullable RemovalListener<? super K, ? super V> evictionListener;
  public @Nullable RemovalListener<? super K, ? super V> removalListener;
  public @Nullable Supplier<StatsCounter> statsCounters;
  public @Nullable Executor executor;
  public @Nullable Scheduler scheduler;
  public @Nullable Ticker ticker;

  public static void checkState(boolean condition, String complaint) {
    if (!condition) {
      throw new IllegalStateException(complaint);
    }
  }

  public static long notNegative(String name, long value) {
    if (value < 0) {
      throw new IllegalArgumentException(name + " must not be negative, but is " + value);
    }
    return value;
  }

  public static long positive(String name, long value) {
    if (value <= 0) {
      throw new IllegalArgumentException(name + " must be positive, but is " + value);
    }
    return value;
  }

  /** Refuses invalid combinations of options, which can be checked only once all are set. */
  public void validate(boolean loading) {
    checkState(
        loading || refreshAfterWrite == UNSET,
        "refreshAfterWrite requires a LoadingCache; pass a loader to build");
    checkState(weigher != null || !isWeighted(), "maximumWeight requires weigher");
    if (weigher != null && !isWeighted()) {
      checkState(fromSpec, "weigher requires maximumWeight");
      CallbackFailures.logger()
          .log(Level.WARNING, "the weigher is ignored: the spec has no maximumWeight");
    }
    checkState(
        !isWeighted() || !policyOrDefault().isRelative(),
        "policy '%s' is a share of the entries, which maximumWeight leaves open; use a rank, as in kru:64"
            .formatted(policy));
  }

  public boolean isWeighted() {
    return maximumWeight != UNSET;
  }

  public boolean isBounded() {
    return maximum() != UNSET;
  }

  public long maximum() {
    return isWeighted() ? maximumWeight : maximumSize;
  }

  public boolean expires() {
    return expiry != null || expireAfterWrite != UNSET || expireAfterAccess != UNSET;
  }

  boolean keepsTime() {
    return expires() || refreshAfterWrite != UNSET;
  }

  public long seed() {
    return requireNonNullElse(seed, 0L);
  }

  int initialCapacityOrDefault() {
    return initialCapacity == UNSET ? 0 : (int) initialCapacity;
  }

  EvictionPolicy policyOrDefault() {
    return requireNonNullElse(policy, LRU);
  }

  public Executor executorOrDefault() {
    return requireNonNullElse(executor, ForkJoinPool.commonPool());
  }

  Ticker tickerOrDefault() {
    return requireNonNullElse(ticker, Ticker.systemTicker());
  }

  /** The weigher in effect, which refuses to give a negative weight. */
  Weigher<K, V> checkedWeigher() {
    Weigher<? super K, ? super V> given = weigher;
    return given == null || !isWeighted()
        ? Weigher.singletonWeigher()
        : (key, value) -> (int) notNegative("a weight", given.weigh(key, value));
  }

  @Nullable Scheduler guardedScheduler() {
    return scheduler == null || scheduler.equals(Scheduler.disabledScheduler())
        ? null
        : Scheduler.guardedScheduler(scheduler);
  }

  @Nullable StatsCounter newStatsCounter() {
    return statsCounters == null ? null : statsCounters.get();
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "RankCache{", "}");
    add(text, "initialCapacity=" + initialCapacity, initialCapacity != UNSET);
    add(text, "maximumSize=" + maximumSize, maximumSize != UNSET);
    add(text, "maximumWeight=" + maximumWeight, maximumWeight != UNSET);
    add(text, "policy=" + policy, policy != null);
    add(text, "seed=" + seed, seed != null);
    addDuration(text, "expireAfterWrite", expireAfterWrite);
    addDuration(text, "expireAfterAccess", expireAfterAccess);
    addDuration(text, "refreshAfterWrite", refreshAfterWrite);
    add(text, "expiry", expiry != null);
    add(text, "evictionListener", evictionListener != null);
    add(text, "removalListener", removalListener != null);
    add(text, "recordStats", statsCounters != null);
    return text.toString();
  }

  private static void addDuration(StringJoiner text, String name, long nanos) {
    add(text, name + "=" + Duration.ofNanos(nanos), nanos != UNSET);
  }

  private static void add(StringJoiner text, String option, boolean isSet) {
    if (isSet) {
      text.add(option);
    }
  }
}
