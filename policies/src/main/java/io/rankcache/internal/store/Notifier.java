package io.rankcache.internal.store;

import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.RemovalListener;
import java.lang.System.Logger.Level;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Calls the removal and eviction listeners, and logs what they throw. */
final class Notifier<K, V, S> {
  private final @Nullable RemovalListener<? super K, ? super V> evictionListener;
  private final @Nullable RemovalListener<? super K, ? super V> removalListener;
  private final ValueHolder<V, S> holder;
  private final Executor executor;

  Notifier(Settings<K, V> settings, ValueHolder<V, S> holder) {
    this.evictionListener = settings.evictionListener;
    this.removalListener = settings.removalListener;
    this.executor = settings.executorOrDefault();
    this.holder = holder;
  }

  boolean hasEvictionListener() {
    return evictionListener != null;
  }

  /** Calls the eviction listener on this thread, which holds the key's lock. */
  void evicting(K key, S stored, RemovalCause cause) {
    V value = holder.unpack(stored);
    if (evictionListener != null && value != null) {
      call(evictionListener, key, value, cause);
    }
  }

  /** Notifies the removal listener once the value is known. A failed future is not reported. */
  void removed(K key, S stored, RemovalCause cause) {
    if (removalListener != null) {
      holder.whenDone(stored, value -> submit(key, value, cause));
    }
  }

  /** Announces a replacement, unless the successor turns out to be the very same value. */
  void replaced(K key, S stored, S successor) {
    if (removalListener != null && stored != successor) {
      holder.whenDone(
          successor,
          next ->
              holder.whenDone(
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
      CallbackFailures.logger()
          .log(Level.ERROR, "handing a removal notification to the executor failed", refusal);
      task.run();
    }
  }

  private void call(
      RemovalListener<? super K, ? super V> listener, K key, V value, RemovalCause cause) {
    try {
      listener.onRemoval(key, value, cause);
    } catch (Throwable failure) {
      CallbackFailures.log("a removal or eviction listener", failure);
    }
  }
}
