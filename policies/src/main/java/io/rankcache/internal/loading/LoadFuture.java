package io.rankcache.internal.loading;

import io.rankcache.internal.store.WaitGraph;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A future that the cache completes itself. It knows the thread or the other futures that it is
 * waiting for, so waiting for it in a cycle fails where an ordinary future would hang.
 */
public final class LoadFuture<V> extends CompletableFuture<V> implements WaitGraph.Work {
  public static final String NULL_FUTURE = "the loader returned null instead of a future";

  private final Object key;
  private volatile @Nullable Thread worker;
  private volatile List<LoadFuture<?>> parts = List.of();

  /** The queued load, which a waiting loader may run itself. */
  private volatile @Nullable LoadTask task;

  /** Completes this future from a bulk load that has ended. A waiting thread runs it. */
  private volatile @Nullable Runnable completion;

  /** If set, a waiting thread does not run the load itself, as it could not stop on time. */
  private volatile boolean hasTimeout;

  LoadFuture(Object key) {
    this.key = key;
  }

  /** As {@link CompletableFuture#supplyAsync}, but see {@link LoadTask}. */
  public static <V> CompletableFuture<V> start(
      Object key, Supplier<? extends V> load, Executor executor) {
    LoadFuture<V> future = new LoadFuture<>(key);
    LoadTask task = new LoadTask(() -> future.run(load), executor);
    future.task = task;
    task.submit();
    return future;
  }

  /** Runs a load on this thread, on behalf of the given futures. */
  static <T> T workFor(Collection<? extends LoadFuture<?>> futures, Supplier<T> load) {
    futures.forEach(LoadFuture::beginWork);
    try {
      return load.get();
    } finally {
      futures.forEach(LoadFuture::endWork);
    }
  }

  /**
   * Completes each of several futures. A stage that depends on one of them runs in between, and may
   * wait for a later one, which it then completes itself.
   *
   * @param afterEach runs on this thread, once for each key
   */
  static <K, V> void completeEach(
      Map<K, LoadFuture<V>> futures,
      BiConsumer<K, LoadFuture<V>> completion,
      BiConsumer<K, LoadFuture<V>> afterEach) {
    futures.forEach((key, future) -> future.completion = () -> completion.accept(key, future));
    futures.forEach(
        (key, future) -> {
          completion.accept(key, future);
          // It stays in the cache, and must not keep the other keys and values alive.
          future.completion = null;
          future.parts = List.of();
          afterEach.accept(key, future);
        });
  }

  /**
   * Completes when all the futures have, with those values that are not null, in order.
   *
   * @param first must succeed before they are looked at
   */
  public static <K, V> CompletableFuture<Map<K, V>> gather(
      CompletableFuture<?> first, Map<K, CompletableFuture<V>> futures) {
    CompletableFuture<Map<K, V>> values =
        first
            .thenCompose(done -> allOf(futures.values().toArray(CompletableFuture<?>[]::new)))
            .thenApply(done -> valuesOf(futures));
    if (values.isDone()) {
      return values;
    }
    LoadFuture<Map<K, V>> whole = new LoadFuture<>(futures.keySet());
    whole.dependOn(futures.values());
    onCompletion(values, (map, error) -> complete(whole, map, error));
    return whole;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the actions deal with their own failures
  public static <V> void onCompletion(
      CompletableFuture<V> future, BiConsumer<@Nullable V, @Nullable Throwable> action) {
    future.whenComplete(action);
  }

  public static <V> void complete(
      CompletableFuture<V> future, @Nullable V value, @Nullable Throwable error) {
    if (error == null) {
      future.complete(value);
    } else {
      future.completeExceptionally(error);
    }
  }

  /** Notes the futures that must complete before this one can. */
  void dependOn(Collection<? extends CompletableFuture<?>> futures) {
    parts =
        futures.stream()
            .filter(LoadFuture.class::isInstance)
            .<LoadFuture<?>>map(future -> (LoadFuture<?>) future)
            .toList();
  }

  /** Records this thread as the one working on this future, so that cycles can be detected. */
  void beginWork() {
    worker = Thread.currentThread();
  }

  void endWork() {
    if (Thread.currentThread().equals(worker)) {
      worker = null;
    }
  }

  @Override
  @SuppressWarnings("try") // the resource only marks the wait
  public V join() {
    try (WaitGraph.Wait wait = beginWait()) {
      return super.join();
    }
  }

  @Override
  @SuppressWarnings("try") // the resource only marks the wait
  public V get() throws InterruptedException, ExecutionException {
    try (WaitGraph.Wait wait = beginWait()) {
      return super.get();
    }
  }

  @Override
  public CompletableFuture<V> orTimeout(long timeout, TimeUnit unit) {
    hasTimeout = true;
    return super.orTimeout(timeout, unit);
  }

  @Override
  public CompletableFuture<V> completeOnTimeout(V value, long timeout, TimeUnit unit) {
    hasTimeout = true;
    return super.completeOnTimeout(value, timeout, unit);
  }

  @Override
  public Object key() {
    return key;
  }

  @Override
  public @Nullable Thread worker() {
    return worker;
  }

  @Override
  public List<LoadFuture<?>> parts() {
    return parts;
  }

  private static <K, V> Map<K, V> valuesOf(Map<K, CompletableFuture<V>> futures) {
    Map<K, V> values = new LinkedHashMap<>();
    futures.forEach((key, future) -> values.computeIfAbsent(key, same -> future.join()));
    return Collections.unmodifiableMap(values);
  }

  private WaitGraph.@Nullable Wait beginWait() {
    if (!isDone()) {
      help(true, 2); // two levels: from a getAll to its placeholders, and on to their load
    }
    return isDone() ? null : WaitGraph.enter(this);
  }

  /** Runs any queued load or completion of this future, and of its parts down to a depth. */
  private void help(boolean mayLoad, int depth) {
    Runnable ready = completion;
    if (ready != null) {
      ready.run();
    }
    LoadTask queued = task;
    if (queued != null && mayLoad && !hasTimeout && !isDone()) {
      queued.takeOver();
    }
    for (LoadFuture<?> part : parts) {
      if (depth > 0 && !isDone()) {
        part.help(mayLoad && !hasTimeout, depth - 1);
      }
    }
  }

  private void run(Supplier<? extends V> load) {
    task = null;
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
