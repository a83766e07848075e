package io.rankcache.internal.events;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Ticker;

/** Lets the advisor and the recorder observe a cache that {@code RankCache} built. */
public interface CacheEvents<K> {
  /** Each of our caches implements this. */
  interface Source<K> {
    CacheEvents<K> events();
  }

  /**
   * The events of one of our caches.
   *
   * @throws IllegalArgumentException if {@code RankCache} did not build it
   */
  @SuppressWarnings("unchecked") // a cache is the source of its own keys' events
  static <K> CacheEvents<K> of(Cache<K, ?> cache) {
    if (cache instanceof Source<?> source) {
      return (CacheEvents<K>) source.events();
    }
    throw new IllegalArgumentException(
        "RankCache did not build this " + cache.getClass().getName());
  }

  WriteListeners<K> writeListeners();

  /** The ticker that the cache was built with, whether or not anything in it expires. */
  Ticker ticker();

  /**
   * The nanoseconds that a key's entry has left, or -1 if that is not known. Unlike a call of
   * {@code policy()}, this never weighs a completed future or evicts, so a request listener may use
   * it.
   */
  long lifetimeLeft(K key);
}
