package io.rankcache.internal.view;

import io.rankcache.internal.loading.LoadFuture;
import io.rankcache.internal.loading.Nesting;
import io.rankcache.internal.store.CallbackFailures;
import io.rankcache.internal.store.KeyLock;
import io.rankcache.internal.store.Node;
import io.rankcache.internal.store.Store;
import io.rankcache.internal.store.ValueHolder;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The map view of a cache of futures. When a stored future completes, a callback weighs the value,
 * starts its lifetime and counts the load.
 */
final class FutureMap<K, V> extends StoreMap<K, CompletableFuture<V>, CompletableFuture<V>> {

  FutureMap(Store<K, V, CompletableFuture<V>> store) {
    super(store, new ValueHolder.Plain<>());
  }

  void putWithoutWaiting(K key, CompletableFuture<V> future) {
    KeyLock<K, CompletableFuture<V>> keyLock = store.put(key, future);
    if (keyLock.original != future) {
      afterPut(keyLock, future);
    }
  }

  @Override
  @Nullable CompletableFuture<V> load(
      K key, Function<? super K, ? extends CompletableFuture<V>> function, boolean counted) {
    Start start = new Start(function, counted);
    CompletableFuture<V> future = loads.load(key, start, counted);
    if (start.node != null && start.future != null) {
      follow(start.node, key, start.future, start.time, true);
    }
    return future;
  }

  /** Records no statistics, since a load is counted when its future completes. */
  @Override
  @Nullable CompletableFuture<V> timed(Supplier<@Nullable CompletableFuture<V>> function) {
    return function.get();
  }

  @Override
  void afterPut(KeyLock<K, CompletableFuture<V>> closed, CompletableFuture<V> future) {
    follow(
        closed.node,
        closed.key,
        future,
        store.statistics.start(),
        store.holder.unpack(future) == null);
  }

  @Override
  void afterCompute(KeyLock<K, CompletableFuture<V>> closed, CompletableFuture<V> future) {
    follow(closed.node, closed.key, future, store.statistics.start(), true);
  }

  private void follow(
      Node<K, CompletableFuture<V>> node,
      K key,
      CompletableFuture<V> future,
      long start,
      boolean isLoad) {
    LoadFuture.onCompletion(
        future,
        (value, error) -> {
          boolean accepted = store.pendingWork.admitCompleted(node, key) == null;
          if (isLoad) {
            store.statistics.loaded(start, accepted && value != null);
          }
          if (error != null) {
            CallbackFailures.logCompletion("an asynchronous load", error);
          }
        });
  }

  /** Calls a function, and remembers its future if this thread was the one to load. */
  private final class Start
      implements Function<Node<K, CompletableFuture<V>>, @Nullable CompletableFuture<V>> {
    private final Function<? super K, ? extends CompletableFuture<V>> function;
    private @Nullable CompletableFuture<V> future;
    private @Nullable Node<K, CompletableFuture<V>> node;
    private final boolean counted;
    private long time;

    Start(Function<? super K, ? extends CompletableFuture<V>> function, boolean counted) {
      this.function = function;
      this.counted = counted;
    }

    @Override
    public @Nullable CompletableFuture<V> apply(Node<K, CompletableFuture<V>> loading) {
      node = loading;
      time = store.statistics.start();
      try {
        future = Nesting.apply(function, loading.key);
        return future;
      } catch (Throwable failure) {
        if (counted) { // as in Caffeine, a refresh that fails to start is no load
          store.statistics.loaded(time, false);
        }
        throw failure;
      }
    }
  }
}
