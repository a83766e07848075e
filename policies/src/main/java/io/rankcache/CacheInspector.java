package io.rankcache;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import io.rankcache.internal.store.Settings;
import io.rankcache.internal.store.Store;
import io.rankcache.internal.view.AbstractCache;
import io.rankcache.internal.view.AsyncManualCache;
import io.rankcache.internal.view.EvictionView;
import java.util.Map;
import java.util.Optional;

/**
 * What a cache built by {@link RankCache} can tell beyond Caffeine's interfaces.
 *
 * <pre>{@code
 * CacheInspector<String, Page> inspector = CacheInspector.of(pages).orElseThrow();
 * Map<String, Page> topTen = inspector.ranks(10);
 * inspector.addRequestListener((key, hit) -> requests.increment());
 * }</pre>
 *
 * <p>An inspector is thread-safe and has no state of its own. It keeps its cache's entries alive.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class CacheInspector<K, V> {
  private final Store<K, V, ?> store;

  private CacheInspector(Store<K, V, ?> store) {
    this.store = store;
  }

  /** Inspects a cache, or is empty if {@link RankCache} did not build it. */
  public static <K, V> Optional<CacheInspector<K, V>> of(Cache<K, V> cache) {
    return requireNonNull(cache) instanceof AbstractCache<K, V, ?> ours
        ? Optional.of(new CacheInspector<>(ours.store))
        : Optional.empty();
  }

  /** Inspects an asynchronous cache, or is empty if {@link RankCache} did not build it. */
  public static <K, V> Optional<CacheInspector<K, V>> of(AsyncCache<K, V> cache) {
    return requireNonNull(cache) instanceof AsyncManualCache<K, V> ours
        ? of(ours.synchronous())
        : Optional.empty();
  }

  /** The policy that the cache was built with. It has no effect on a cache without a maximum. */
  public EvictionPolicy policy() {
    return store.evictor.policy();
  }

  /**
   * An unmodifiable snapshot of at most {@code limit} entries, from rank 1 down. Under kRU that is
   * not the order of eviction, which {@code policy().eviction()} on the cache gives. Entries of
   * weight zero, unfinished futures and the entries of a cache without a maximum have no rank.
   *
   * @throws IllegalArgumentException if the limit is negative
   */
  public Map<K, V> ranks(int limit) {
    Settings.notNegative("limit", limit);
    return store.evictor.isBounded() ? new EvictionView<>(store).ranks(limit) : Map.of();
  }

  /**
   * The hits that the policy never learnt of, because threads contended. They were served, and
   * statistics count them. With one thread this stays zero. Takes no lock.
   */
  public long droppedHits() {
    return store.evictor.droppedHits();
  }

  /** Tells a listener of every request from now on. One that is added twice is told twice. */
  public void addRequestListener(RequestListener<? super K> listener) {
    store.statistics.attach(listener);
  }

  /**
   * Undoes one {@link #addRequestListener}. Requests already under way may still reach it.
   *
   * @return whether the listener was attached
   */
  public boolean removeRequestListener(RequestListener<? super K> listener) {
    return store.statistics.detach(listener);
  }
}
