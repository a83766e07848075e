package io.rankcache.advisor.internal.events;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.Policy.CacheEntry;
import com.github.benmanes.caffeine.cache.Ticker;
import io.rankcache.CacheInspector;
import io.rankcache.RequestListener;
import io.rankcache.internal.events.CacheEvents;
import java.lang.ref.WeakReference;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Passes one cache's reads and writes to an observer: through the cache's own hooks if it has them,
 * and otherwise through a wrapper. Each {@code attach} returns the cache to use from then on.
 *
 * <p>A tap does not keep its cache alive.
 */
public final class Tap {
  private final CacheObserver observer;

  private volatile @Nullable WeakReference<Link> link;

  public Tap(CacheObserver observer) {
    this.observer = observer;
  }

  public <K, V> Cache<K, V> attach(Cache<K, V> cache) {
    Link made = connect(cache);
    return made.entries != null ? TappedCache.of(cache, made) : cache;
  }

  public <K, V> LoadingCache<K, V> attach(LoadingCache<K, V> cache) {
    return (LoadingCache<K, V>) attach((Cache<K, V>) cache);
  }

  public <K, V> AsyncCache<K, V> attach(AsyncCache<K, V> cache) {
    Link made = connect(cache.synchronous());
    return made.entries != null ? TappedAsyncCache.of(cache, made) : cache;
  }

  public <K, V> AsyncLoadingCache<K, V> attach(AsyncLoadingCache<K, V> cache) {
    return (AsyncLoadingCache<K, V>) attach((AsyncCache<K, V>) cache);
  }

  /** The cache's synchronous view, whose reads may go unreported; null if absent or collected. */
  public @Nullable Cache<?, ?> cache() {
    Link current = current();
    return current == null ? null : current.cache;
  }

  /** Whether the cache has been garbage collected. */
  public boolean isAbandoned() {
    return link != null && current() == null;
  }

  /** The microseconds since it was attached: by the cache's own ticker if entries expire. */
  public long micros() {
    Link current = current();
    return current == null ? 0 : current.micros(current.ticker.read());
  }

  /** As {@link #micros()}, but reuses {@code reading} if {@code ticker} is the cache's own. */
  public long micros(Ticker ticker, long reading) {
    Link current = current();
    return current != null && current.ticker.equals(ticker) ? current.micros(reading) : micros();
  }

  /** The nanoseconds that a key's entry has left, or {@link CacheRules#UNKNOWN}. */
  public long lifetimeLeft(Object key) {
    Link current = current();
    if (current != null && current.entries == null) {
      long left = CacheEvents.of(current.cache).lifetimeLeft(key);
      return left < 0 ? CacheRules.UNKNOWN : left;
    }
    CacheEntry<?, ?> entry = current == null ? null : EntryReader.peek(current.policy, key);
    return entry == null ? CacheRules.UNKNOWN : EntryReader.lifetimeOf(entry);
  }

  /** Stops passing events. Some that are under way may still arrive. */
  public void detach() {
    Link current = current();
    if (current != null) {
      current.attached = false;
      CacheInspector.of(current.cache)
          .ifPresent(
              inspector -> {
                inspector.removeRequestListener(current);
                CacheEvents.of(current.cache).writeListeners().remove(observer);
              });
    }
  }

  private @Nullable Link current() {
    WeakReference<Link> reference = link;
    return reference == null ? null : reference.get();
  }

  @SuppressWarnings("unchecked") // It is given only its own keys.
  private Link connect(Cache<?, ?> cache) {
    Link made = new Link((Cache<Object, Object>) cache, observer);
    link = new WeakReference<>(made);
    CacheInspector.of(made.cache)
        .ifPresent(
            inspector -> {
              CacheEvents.of(made.cache).writeListeners().add(observer);
              inspector.addRequestListener(made);
            });
    return made;
  }

  /**
   * Connects a cache to the observer. The cache's listener list or its wrappers hold this strongly,
   * so it lives as long as any view of the cache. A wrapper reports its writes here too.
   */
  static final class Link implements RequestListener<Object> {
    private final Cache<Object, Object> cache;
    private final Policy<Object, Object> policy;
    private final CacheObserver observer;

    /** Null for a cache that has hooks. */
    private final @Nullable EntryReader entries;

    private final Ticker ticker;
    private final long origin;

    volatile boolean attached = true;

    private Link(Cache<Object, Object> cache, CacheObserver observer) {
      CacheRules rules = CacheRules.of(cache);
      this.cache = cache;
      this.policy = cache.policy();
      this.observer = observer;
      if (CacheInspector.of(cache).isPresent()) {
        entries = null;
        ticker = rules.expires() ? CacheEvents.of(cache).ticker() : Ticker.systemTicker();
      } else {
        entries = new EntryReader(cache, rules, observer);
        ticker = entries.ticker;
      }
      origin = ticker.read();
    }

    @Override
    public void onRequest(Object key, boolean hit) {
      if (attached) {
        observer.onRequest(key, hit);
      }
    }

    /** Reports a store, unless there was no value to store. */
    void stored(Object key, @Nullable Object value) {
      if (attached && entries != null && value != null) {
        entries.stored(key, value);
      }
    }

    /** Reports the store of a future's value, once it has one. */
    @SuppressWarnings("FutureReturnValueIgnored") // A load's failure is for its caller.
    void storedLater(Object key, CompletableFuture<?> future) {
      future.thenAccept(
          value -> {
            if (attached && entries != null && value != null) {
              entries.completed(key, future, value);
            }
          });
    }

    /** Reports a change that stored this value, or removed the key if it is null. */
    void changed(Object key, @Nullable Object value) {
      if (value == null) {
        invalidated(key);
      } else {
        stored(key, value);
      }
    }

    void invalidated(Object key) {
      if (attached) {
        observer.onInvalidate(key);
      }
    }

    void cleared() {
      if (attached) {
        observer.onClear();
      }
    }

    void lifetimeSet(Object key, long nanos) {
      if (attached) {
        observer.onLifetime(key, nanos);
      }
    }

    private long micros(long reading) {
      return Math.max(0, reading - origin) / 1_000;
    }
  }
}
