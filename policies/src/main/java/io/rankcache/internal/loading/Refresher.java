package io.rankcache.internal.loading;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.AsyncCacheLoader;
import com.github.benmanes.caffeine.cache.CacheLoader;
import io.rankcache.internal.store.CallbackFailures;
import io.rankcache.internal.store.EntryTimes;
import io.rankcache.internal.store.HashedKey;
import io.rankcache.internal.store.Node;
import io.rankcache.internal.store.Refreshes;
import io.rankcache.internal.store.Store;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Reloads keys in the background. {@link Refreshes} decides which results may be stored. */
public final class Refresher<K, V, S> {
  private final Refreshes<K, V, S> running;
  private final Store<K, V, S> store;
  private final AsyncCacheLoader<? super K, V> loader;
  private final Executor executor;

  /** The loader if it is synchronous. The cache runs it in a {@link LoadFuture} to see cycles. */
  private final @Nullable CacheLoader<? super K, V> blocking;

  public Refresher(Store<K, V, S> store, AsyncCacheLoader<? super K, V> loader, Executor executor) {
    this.store = store;
    this.loader = loader;
    this.executor = executor;
    this.blocking =
        loader instanceof CacheLoader<? super K, V> plain
                && !Loaders.hasAsyncLoad(loader)
                && !Loaders.hasAsyncReload(loader)
            ? plain
            : null;
    this.running = store.refreshWith(this::refreshStale);
  }

  /** Starts a refresh or joins the running one. The future completes once the value is stored. */
  public CompletableFuture<V> refresh(K key) {
    store.pendingWork.tryFinishKey(key); // drops a value that has expired
    LoadFuture<V> future = new LoadFuture<>(key);
    var refresh =
        requireNonNull(running.register(HashedKey.of(key), future, store.now(), any -> true));
    if (refresh.future == future) {
      start(refresh, future);
    }
    return refresh.future;
  }

  /** Refreshes an entry that a read found stale, and returns the value for that read. */
  private S refreshStale(Node<K, S> node, S stored) {
    HashedKey<K> key = node.hashedKey();
    if (node.state != stored || running.isRefreshing(key, stored)) {
      return stored;
    }
    // Once registered, a refresh can be joined and so must reload. Hence the last check is atomic.
    long now = store.now();
    EntryTimes<K, V> lifetimes = requireNonNull(store.lifetimes);
    LoadFuture<V> future = new LoadFuture<>(node.key);
    var refresh =
        running.register(
            key, future, now, any -> node.state == stored && lifetimes.untilRefresh(node, now) < 0);
    if (refresh == null || refresh.future != future) {
      return stored;
    }
    try {
      start(refresh, future);
    } catch (Throwable failure) {
      CallbackFailures.log("starting a refresh", failure);
    }
    S latest = future.isDone() ? node.value() : null;
    return latest == null || store.holder.unpack(latest) == null ? stored : latest;
  }

  /** Registers an absent key's load as a refresh, if the key still maps to that future. */
  public void track(K key, CompletableFuture<V> load) {
    var refresh =
        running.register(HashedKey.of(key), load, store.now(), later -> later.old == load);
    if (refresh != null && refresh.future == load) {
      LoadFuture.onCompletion(load, (value, error) -> running.end(refresh));
    }
  }

  private void start(Refreshes<K, V, S>.Refresh refresh, LoadFuture<V> future) {
    long start = store.statistics.start();
    CompletableFuture<V> reload;
    try {
      reload = reload(refresh.key.key(), store.holder.unpack(refresh.old), future);
      future.dependOn(List.of(reload));
    } catch (Throwable failure) {
      end(refresh, null, failure);
      throw CallbackFailures.unchecked(failure);
    }
    LoadFuture.onCompletion(
        reload,
        (value, error) -> {
          if (error != null) {
            CallbackFailures.logCompletion("a refresh", error);
          }
          boolean success = error == null && tryCommit(refresh, future, value) && value != null;
          store.statistics.loaded(start, success);
          end(refresh, value, error);
        });
    // If a caller cancels or completes the refresh's future, do the same to the loader's future.
    LoadFuture.onCompletion(
        future,
        (value, error) -> {
          if (future.isCancelled()) {
            reload.cancel(true);
          } else {
            LoadFuture.complete(reload, value, error);
          }
        });
  }

  @SuppressWarnings("unchecked") // only values from the refresh's own future are passed back to it
  private CompletableFuture<V> reload(K key, @Nullable V old, LoadFuture<V> refresh)
      throws Exception {
    CacheLoader<? super K, V> plain = blocking;
    if (plain != null) {
      Callable<V> call = () -> old == null ? plain.load(key) : plain.reload(key, old);
      return LoadFuture.start(
          key,
          () -> LoadFuture.workFor(List.of(refresh), () -> CallbackFailures.callUnchecked(call)),
          executor);
    }
    CompletableFuture<? extends V> reload =
        old == null ? loader.asyncLoad(key, executor) : loader.asyncReload(key, old, executor);
    return (CompletableFuture<V>) requireNonNull(reload, LoadFuture.NULL_FUTURE);
  }

  private boolean tryCommit(
      Refreshes<K, V, S>.Refresh refresh, LoadFuture<V> future, @Nullable V value) {
    future.beginWork(); // storing waits for whoever holds the key, who may be waiting for this
    try {
      running.commit(refresh, value == null ? null : store.holder.pack(value));
      return true;
    } catch (Throwable failure) {
      CallbackFailures.log("storing a refreshed value", failure);
      return false;
    } finally {
      future.endWork();
    }
  }

  private void end(
      Refreshes<K, V, S>.Refresh refresh, @Nullable V value, @Nullable Throwable error) {
    running.end(refresh);
    LoadFuture.complete(refresh.future, value, error);
  }
}
