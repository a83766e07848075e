package io.rankcache.advisor.internal.events;

import static io.rankcache.advisor.internal.events.CacheRules.UNKNOWN;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.Policy.CacheEntry;
import com.github.benmanes.caffeine.cache.Ticker;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Finds the time, and the weight and lifetime of what was just stored, for a cache that has no hook
 * to tell them.
 *
 * <p>They are read from the entry. Caffeine can evict a heavy entry before the store returns, and
 * then the cache's weigher and expiry are called a second time to get them.
 */
final class EntryReader {
  /** Between Caffeine's longest real lifetime (150 years) and that of a pending future (220). */
  private static final long UNFINISHED_NANOS = Long.MAX_VALUE / 8 * 5;

  /** The future whose callbacks this thread is running in {@link #runOtherCallbacks}. */
  private static final ThreadLocal<@Nullable CompletableFuture<?>> RUNNING = new ThreadLocal<>();

  final Ticker ticker;

  private final Policy<Object, Object> policy;
  private final CacheRules rules;
  private final CacheObserver observer;
  private final CaffeineParts parts;
  private final @Nullable EntryClock entryClock;

  EntryReader(Cache<Object, Object> cache, CacheRules rules, CacheObserver observer) {
    this.policy = cache.policy();
    this.rules = rules;
    this.observer = observer;
    this.parts = new CaffeineParts(cache);
    Ticker found = rules.expires() ? parts.ticker : Ticker.systemTicker();
    EntryClock standIn = new EntryClock();
    this.ticker = found == null ? standIn : found;
    this.entryClock = found == null ? standIn : null;
  }

  /** A key's entry, or null if it has none or the cache does not show entries. */
  static @Nullable CacheEntry<Object, Object> peek(Policy<Object, Object> policy, Object key) {
    try {
      return policy.getEntryIfPresentQuietly(key);
    } catch (UnsupportedOperationException e) {
      return null;
    }
  }

  /** The nanoseconds that an entry has left. */
  static long lifetimeOf(CacheEntry<?, ?> entry) {
    return Math.max(0, entry.expiresAt() - entry.snapshotAt());
  }

  /** Reports a value that the cache was just given. */
  void stored(Object key, Object value) {
    if (!rules.weighted() && !rules.expiry().variable() && entryClock == null) {
      observer.onStore(key, 1, UNKNOWN);
    } else if (observer.follows(key)) {
      CacheEntry<Object, Object> entry = peek(policy, key);
      if (entry != null && entryClock != null) {
        entryClock.set(entry.snapshotAt());
      }
      observer.onStore(key, weight(key, value, entry), lifetime(key, value, entry));
    }
  }

  /** Reports the value of a future that the cache was given, unless a write has overtaken it. */
  @SuppressWarnings("ReferenceEquality") // The very value that the future gave.
  void completed(Object key, CompletableFuture<?> future, Object value) {
    runOtherCallbacks(future);
    Object present = policy.getIfPresentQuietly(key);
    if (present == value || (present == null && (rules.weighted() || rules.expiry().variable()))) {
      stored(key, value);
    }
  }

  /**
   * Runs a completed future's pending callbacks. A future runs its newest callback first, so
   * Caffeine's, which stores the value, may not have run yet; completing the future again changes
   * nothing but runs it. Thousands of the callbacks can be the wrapper's own, so they must not call
   * this recursively, or the stack overflows.
   */
  @SuppressWarnings("ReferenceEquality") // The very future.
  static void runOtherCallbacks(CompletableFuture<?> done) {
    CompletableFuture<?> outer = RUNNING.get();
    if (outer != done) {
      RUNNING.set(done);
      try {
        done.complete(null);
      } finally {
        RUNNING.set(outer);
      }
    }
  }

  private int weight(Object key, Object value, @Nullable CacheEntry<Object, Object> entry) {
    if (!rules.weighted()) {
      return 1;
    }
    int shown = entry == null ? UNKNOWN : entry.weight();
    try {
      // A future weighs nothing until Caffeine has weighed its value.
      return shown > 0 || parts.weigher == null ? shown : parts.weigher.weigh(key, value);
    } catch (RuntimeException e) {
      return shown;
    }
  }

  private long lifetime(Object key, Object value, @Nullable CacheEntry<Object, Object> entry) {
    if (entry != null && lifetimeOf(entry) < UNFINISHED_NANOS) {
      return lifetimeOf(entry);
    }
    try {
      return parts.expiry == null
          ? UNKNOWN
          : Math.max(0, parts.expiry.expireAfterCreate(key, value, ticker.read()));
    } catch (RuntimeException e) {
      return UNKNOWN;
    }
  }

  /** Replaces a ticker that was not found: the system clock, resynchronized at each store. */
  private static final class EntryClock implements Ticker {
    private volatile long correction;
    private @Nullable Long firstOffset;

    @Override
    public long read() {
      return System.nanoTime() + correction;
    }

    synchronized void set(long reading) {
      long offset = reading - System.nanoTime();
      if (firstOffset == null) {
        firstOffset = offset;
      }
      correction = offset - firstOffset;
    }
  }
}
