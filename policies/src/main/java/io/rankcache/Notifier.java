package io.rankcache;

import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.RemovalListener;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Calls the removal and eviction listeners, and keeps their failures from the cache. */
final class Notifier<K, V, S> {
  private final @Nullable RemovalListener<? super K, ? super V> evictionListener;
  private final @Nullable RemovalListener<? super K, ? super V> removalListener;
  private final Packing<V, S> packing;
  private final Executor executor;

  Notifier(Settings<K, V> settings, Packing<V, S> packing) {
    this.evictionListener = settings.evictionListener;
    this.removalListener = settings.removalListener;
    this.executor = settings.executorOrDefault();
    this.packing = packing;
  }

  boolean hasEvictionListener() {
    return evictionListener != null;
  }

  /** Calls the eviction listener on this thread, which holds the key's claim. */
  void evicting(K key, S stored, RemovalCause cause) {
    V value = packing.unpack(stored);
    if (evictionListener != null && value != null) {
      call(evictionListener, key, value, cause);
    }
  }

  /** Announces a removal, once the value is known. A future that fails never was a value. */
  void removed(K key, S stored, RemovalCause cause) {
    if (removalListener != null) {
      packing.whenDone(stored, value -> submit(key, value, cause));
    }
  }

  /** Announces a replacement, unless the successor turns out to be the very same value. */
  void replaced(K key, S stored, S successor) {
    if (removalListener != null && stored != successor) {
      packing.whenDone(
          successor,
          next ->
              packing.whenDone(
                  stored,
                  value -> submit(key, value == next ? null : value, RemovalCause.REPLACED)));
    }
  }

  /** Announces a loaded value that lost to a write, as if it had been stored just before it. */
  void discarded(K key, S stored, @Nullable S winner) {
    if (winner == null) {
      removed(key, stored, RemovalCause.EXPLICIT);
    } else {
      replaced(key, stored, winner);
    }
  }

  private void submit(K key, @Nullable V value, RemovalCause cause) {
    RemovalListener<? super K, ? super V> listener = removalListener;
    if (listener == null || value == null) {
      return;
    }
    Runnable task = () -> call(listener, key, value, cause);
    try {
      executor.execute(task);
    } catch (Throwable refusal) {
      Failures.log("handing a removal notification to the executor", refusal);
      task.run();
    }
  }

  private void call(
      RemovalListener<? super K, ? super V> listener, K key, V value, RemovalCause cause) {
    try {
      listener.onRemoval(key, value, cause);
    } catch (Throwable failure) {
      Failures.log("a removal or eviction listener", failure);
    }
  }
}
