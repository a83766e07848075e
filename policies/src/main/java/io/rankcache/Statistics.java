package io.rankcache;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.stats.CacheStats;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tells the statistics counter and the request listeners what happens, if there are any. */
final class Statistics<K> {
  private final @Nullable StatsCounter counter;
  private final List<RequestListener<? super K>> listeners = new ArrayList<>();

  /** All the listeners as one, or null, so that a request without any pays for one field read. */
  private volatile @Nullable RequestListener<? super K> attached;

  Statistics(@Nullable StatsCounter counter) {
    this.counter = counter;
  }

  boolean isRecording() {
    return counter != null;
  }

  CacheStats snapshot() {
    return counter == null ? CacheStats.empty() : counter.snapshot();
  }

  void request(K key, boolean hit) {
    if (counter != null) {
      if (hit) {
        counter.recordHits(1);
      } else {
        counter.recordMisses(1);
      }
    }
    lookedUp(key, hit);
  }

  /** A read that only the listeners hear of. */
  void lookedUp(K key, boolean hit) {
    RequestListener<? super K> current = attached;
    if (current != null) {
      tell(current, key, hit);
    }
  }

  /** The start of a load, for {@link #loaded}. */
  long start() {
    return counter == null ? 0 : System.nanoTime();
  }

  void loaded(long start, boolean success) {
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
  <T> @Nullable T timed(Supplier<@Nullable T> load) {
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

  synchronized void attach(RequestListener<? super K> listener) {
    listeners.add(requireNonNull(listener));
    attached = combined();
  }

  synchronized boolean detach(RequestListener<? super K> listener) {
    boolean removed = listeners.remove(requireNonNull(listener));
    attached = combined();
    return removed;
  }

  private @Nullable RequestListener<? super K> combined() {
    List<RequestListener<? super K>> copy = List.copyOf(listeners);
    if (copy.size() <= 1) {
      return copy.isEmpty() ? null : copy.get(0);
    }
    return (K key, boolean hit) -> {
      for (int i = 0; i < copy.size(); i++) {
        tell(copy.get(i), key, hit);
      }
    };
  }

  private void tell(RequestListener<? super K> listener, K key, boolean hit) {
    try {
      listener.onRequest(key, hit);
    } catch (Throwable failure) {
      Failures.log("a request listener", failure);
    }
  }
}
