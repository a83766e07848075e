package io.rankcache.internal.store;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.stats.CacheStats;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import io.rankcache.RequestListener;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tells the statistics counter and the request listeners what happens, if there are any. */
public final class Statistics<K> {
  private final @Nullable StatsCounter counter;
  private final List<RequestListener<? super K>> listeners = new ArrayList<>();

  /** All the listeners as one, or null, so that a request reads one field and walks no list. */
  private volatile @Nullable RequestListener<? super K> attached;

  Statistics(@Nullable StatsCounter counter) {
    this.counter = counter;
  }

  public boolean isRecording() {
    return counter != null;
  }

  public CacheStats snapshot() {
    return counter == null ? CacheStats.empty() : counter.snapshot();
  }

  public void request(K key, boolean hit) {
    if (counter != null) {
      if (hit) {
        counter.recordHits(1);
      } else {
        counter.recordMisses(1);
      }
    }
    lookedUp(key, hit);
  }

  /** Reports a read to the request listeners, but not to the statistics. */
  public void lookedUp(K key, boolean hit) {
    RequestListener<? super K> current = attached;
    if (current != null) {
      tell(current, key, hit);
    }
  }

  /** The start of a load, for {@link #loaded}. */
  public long start() {
    return counter == null ? 0 : System.nanoTime();
  }

  public void loaded(long start, boolean success) {
    if (counter == null) {
      return;
    }
    long elapsed = System.nanoTime() - start;
    if (success) {
      counter.recordLoadSuccess(elapsed);
    } else {
      counter.recordLoadFailure(elapsed);
    }
  }

  /** Runs a load, which fails if it throws or gives null. */
  public <T> @Nullable T timed(Supplier<@Nullable T> load) {
    long start = start();
    T result = null;
    try {
      result = load.get();
      return result;
    } finally {
      loaded(start, result != null);
    }
  }

  void evicted(int weight, RemovalCause cause) {
    if (counter != null) {
      counter.recordEviction(weight, cause);
    }
  }

  public synchronized void attach(RequestListener<? super K> listener) {
    listeners.add(requireNonNull(listener));
    attached = combined();
  }

  public synchronized boolean detach(RequestListener<? super K> listener) {
    boolean removed = listeners.remove(requireNonNull(listener));
    attached = combined();
    return removed;
  }

  private @Nullable RequestListener<? super K> combined() {
    List<RequestListener<? super K>> all = List.copyOf(listeners);
    if (all.size() <= 1) {
      return all.isEmpty() ? null : all.get(0);
    }
    return (K key, boolean hit) -> {
      for (int i = 0; i < all.size(); i++) { // an iterator would allocate
        tell(all.get(i), key, hit);
      }
    };
  }

  private void tell(RequestListener<? super K> listener, K key, boolean hit) {
    try {
      listener.onRequest(key, hit);
    } catch (Throwable failure) {
      CallbackFailures.log("a request listener", failure);
    }
  }
}
