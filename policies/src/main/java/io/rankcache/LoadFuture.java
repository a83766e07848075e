package io.rankcache;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The future of a load that the cache runs itself. It knows the loading thread, so waiting for it
 * in a cycle fails where an ordinary future would hang.
 */
final class LoadFuture<V> extends CompletableFuture<V> implements WaitGraph.Work {
  static final String NULL_FUTURE = "the loader returned null instead of a future";

  private final Object key;
  private volatile @Nullable Thread worker;

  LoadFuture(Object key) {
    this.key = key;
  }

  /** As {@link CompletableFuture#supplyAsync}. */
  @SuppressWarnings("FutureReturnValueIgnored") // the task reports through the future that we made
  static <V> CompletableFuture<V> start(Object key, Supplier<? extends V> load, Executor executor) {
    LoadFuture<V> future = new LoadFuture<>(key);
    // Unlike execute, runAsync does not queue loads behind a common pool of one thread.
    CompletableFuture.runAsync(() -> future.run(load), executor);
    return future;
  }

  /** Runs a load on this thread, on behalf of the given futures. */
  static <T> T workFor(Collection<? extends LoadFuture<?>> futures, Supplier<T> load) {
    Thread self = Thread.currentThread();
    for (LoadFuture<?> future : futures) {
      future.worker = self;
    }
    try {
      return load.get();
    } finally {
      for (LoadFuture<?> future : futures) {
        if (self.equals(future.worker)) {
          future.worker = null;
        }
      }
    }
  }

  /** Completes when all the futures have, with those values that are not null, in order. */
  static <K, V> CompletableFuture<Map<K, V>> gather(Map<K, CompletableFuture<V>> futures) {
    return allOf(futures.values().toArray(CompletableFuture<?>[]::new))
        .thenApply(
            done -> {
              Map<K, V> values = new LinkedHashMap<>();
              futures.forEach((key, future) -> values.computeIfAbsent(key, same -> future.join()));
              return Collections.unmodifiableMap(values);
            });
  }

  /** Waits for any future, and returns whether it succeeded. */
  static boolean awaitQuietly(CompletableFuture<?> future) {
    try {
      future.join();
      return true;
    } catch (CancellationException | CompletionException e) {
      return false;
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the actions deal with their own failures
  static <V> void onCompletion(
      CompletableFuture<V> future, BiConsumer<@Nullable V, @Nullable Throwable> action) {
    future.whenComplete(action);
  }

  static <V> void complete(
      CompletableFuture<V> future, @Nullable V value, @Nullable Throwable error) {
    if (error == null) {
      future.complete(value);
    } else {
      future.completeExceptionally(error);
    }
  }

  @Override
  public V join() {
    if (isDone()) {
      return super.join();
    }
    WaitGraph.Work outer = WaitGraph.enter(this);
    try {
      return super.join();
    } finally {
      WaitGraph.leave(outer);
    }
  }

  @Override
  public V get() throws InterruptedException, ExecutionException {
    if (isDone()) {
      return super.get();
    }
    WaitGraph.Work outer = WaitGraph.enter(this);
    try {
      return super.get();
    } finally {
      WaitGraph.leave(outer);
    }
  }

  @Override
  public Object key() {
    return key;
  }

  @Override
  public @Nullable Thread worker() {
    return worker;
  }

  private void run(Supplier<? extends V> load) {
    try {
      if (!isDone()) {
        complete(workFor(List.of(this), load));
      }
    } catch (Throwable failure) {
      completeExceptionally(
          failure instanceof CompletionException ? failure : new CompletionException(failure));
    }
  }
}
