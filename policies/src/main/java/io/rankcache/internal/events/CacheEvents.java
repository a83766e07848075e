package io.rankcache.internal.events;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Ticker;

/**
 * Attaches a {@link WriteListener} to a cache. Each method throws {@link IllegalArgumentException}
 * for a cache that {@code RankCache} did not build.
 */
public final class CacheEvents {
  /** What each of our caches implements. */
  public interface Source<K> {
    WriteListeners<K> writeListeners();

    Ticker ticker();

    long lifetimeLeft(K key);
  }

  private CacheEvents() {}

  /** Tells a listener of every write from now on. */
  public static <K> void add(Cache<K, ?> cache, WriteListener<? super K> listener) {
    sourceOf(cache).writeListeners().add(listener);
  }

  /** Undoes one {@link #add}. Writes already under way may still reach the listener. */
  public static <K> void remove(Cache<K, ?> cache, WriteListener<? super K> listener) {
    sourceOf(cache).writeListeners().remove(listener);
  }

  /** The ticker that the cache was built with, whether or not anything in it expires. */
  public static Ticker ticker(Cache<?, ?> cache) {
    return sourceOf(cache).ticker();
  }

  /**
   * The nanoseconds that a key's entry has left, or -1 if that is not known. Unlike a call of
   * {@code policy()}, this never admits a completed future, so a request listener may use it.
   */
  public static <K> long lifetimeLeft(Cache<K, ?> cache, K key) {
    return sourceOf(cache).lifetimeLeft(key);
  }

  @SuppressWarnings("unchecked") // a cache is the source of its own keys' events
  private static <K> Source<K> sourceOf(Cache<K, ?> cache) {
    if (cache instanceof Source<?> source) {
      return (Source<K>) source;
    }
    throw new IllegalArgumentException(
        "RankCache did not build this " + cache.getClass().getName());
  }
}
