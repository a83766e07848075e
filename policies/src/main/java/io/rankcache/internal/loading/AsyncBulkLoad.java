package io.rankcache.internal.loading;

import static java.util.Objects.requireNonNull;

import io.rankcache.internal.store.CallbackFailures;
import io.rankcache.internal.store.Loads;
import io.rankcache.internal.store.Node;
import io.rankcache.internal.store.Store;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One {@code getAll} on a cache of futures. Each absent key gets a placeholder future at once, so
 * that other requests share the load, and one call of the loader completes them all.
 */
public final class AsyncBulkLoad<K, V> {
  private final Store<K, V, CompletableFuture<V>> store;
  private final Loads<K, CompletableFuture<V>> loads;
  private final Executor executor;
  private final Map<K, CompletableFuture<V>> futures = new LinkedHashMap<>();
  private final Map<K, LoadFuture<V>> placeholders = new LinkedHashMap<>();
  private final IdentityHashMap<LoadFuture<V>, Node<K, CompletableFuture<V>>> nodes =
      new IdentityHashMap<>();

  /** Completes when the loaded values are stored. */
  private final CompletableFuture<Boolean> stored = new CompletableFuture<>();

  public AsyncBulkLoad(
      Store<K, V, CompletableFuture<V>> store, Executor executor, Iterable<? extends K> keys) {
    this.store = store;
    this.loads = new Loads<>(store);
    this.executor = executor;
    try {
      for (K key : Loads.<K>distinct(keys)) {
        CompletableFuture<V> present = store.readCountingHit(key);
        futures.put(
            key, present != null ? present : requireNonNull(loads.load(key, this::reserve, true)));
      }
    } catch (Throwable failure) {
      fail(failure);
      throw failure;
    } finally {
      placeholders.values().forEach(LoadFuture::endWork);
    }
  }

  public CompletableFuture<Map<K, V>> runOnExecutor(
      Function<? super Set<? extends K>, ? extends Map<? extends K, ? extends V>> loader) {
    return start(
        keys ->
            LoadFuture.<Map<? extends K, ? extends V>>start(
                keys,
                () -> LoadFuture.workFor(placeholders.values(), () -> loader.apply(keys)),
                executor));
  }

  public CompletableFuture<Map<K, V>> run(
      Function<Set<K>, CompletableFuture<? extends Map<? extends K, ? extends V>>> loader) {
    return start(keys -> LoadFuture.workFor(placeholders.values(), () -> loader.apply(keys)));
  }

  private CompletableFuture<Map<K, V>> start(
      Function<Set<K>, CompletableFuture<? extends Map<? extends K, ? extends V>>> loader) {
    if (placeholders.isEmpty()) {
      return LoadFuture.gather(CompletableFuture.completedFuture(true), futures);
    }
    long bulkLoad = loads.beginBulkLoad();
    long start = store.statistics.start();
    try {
      Set<K> keys = Collections.unmodifiableSet(placeholders.keySet());
      var loading = requireNonNull(Nesting.apply(loader, keys), LoadFuture.NULL_FUTURE);
      placeholders.values().forEach(placeholder -> placeholder.dependOn(List.of(loading)));
      LoadFuture.onCompletion(loading, (loaded, error) -> finish(loaded, error, bulkLoad, start));
    } catch (Throwable failure) {
      finish(null, failure, bulkLoad, start);
      throw CallbackFailures.unchecked(failure);
    }
    return LoadFuture.gather(stored, futures);
  }

  private CompletableFuture<V> reserve(Node<K, CompletableFuture<V>> node) {
    LoadFuture<V> placeholder = new LoadFuture<>(node.key);
    placeholder.beginWork(); // until the load starts, this thread may wait for another key
    placeholders.put(node.key, placeholder);
    nodes.put(placeholder, node);
    return placeholder;
  }

  private void finish(
      @Nullable Map<? extends K, ? extends V> loaded,
      @Nullable Throwable error,
      long bulkLoad,
      long start) {
    Throwable failure = error;
    boolean success = false;
    if (failure == null) {
      try {
        Map<K, V> values = checkedCopy(loaded);
        failure = storeAll(values, bulkLoad);
        success = failure == null && !values.isEmpty();
      } catch (Throwable thrown) {
        failure = thrown;
      }
    }
    if (failure != null) {
      fail(failure);
    }
    store.statistics.loaded(start, success);
    try {
      if (failure != null) {
        CallbackFailures.logCompletion("an asynchronous bulk load", failure);
      }
    } finally {
      LoadFuture.complete(stored, true, failure); // even if the logger throws
    }
  }

  private Map<K, V> checkedCopy(@Nullable Map<? extends K, ? extends V> loaded) {
    Map<K, V> values =
        new LinkedHashMap<>(requireNonNull(loaded, "the bulk loader gave null instead of a map"));
    if (values.containsKey(null) || values.containsValue(null)) {
      throw new NullPointerException("the bulk loader gave a null key or value");
    }
    return values;
  }

  /**
   * Stores as many values as it can, and returns the first failure of the weigher or the expiry.
   */
  private @Nullable Throwable storeAll(Map<K, V> values, long bulkLoad) {
    Queue<Throwable> failures = new ArrayDeque<>();
    LoadFuture.completeEach(
        placeholders,
        (key, placeholder) -> placeholder.complete(values.get(key)),
        (key, placeholder) ->
            Optional.ofNullable(admit(key, placeholder, values.get(key), bulkLoad))
                .ifPresent(failures::add));
    for (Map.Entry<K, V> entry : values.entrySet()) {
      try {
        if (!placeholders.containsKey(entry.getKey())) {
          loads.offer(entry.getKey(), store.holder.pack(entry.getValue()), bulkLoad);
        }
      } catch (RuntimeException failure) {
        failures.add(failure);
      }
    }
    return failures.peek();
  }

  /** Stores one key's value, and returns what the weigher or the expiry threw, if anything. */
  private @Nullable Throwable admit(
      K key, LoadFuture<V> placeholder, @Nullable V value, long bulkLoad) {
    Node<K, CompletableFuture<V>> node = requireNonNull(nodes.get(placeholder));
    if (!placeholder.isCompletedExceptionally() && store.holder.unpack(placeholder) == value) {
      return store.pendingWork.admitCompleted(node, key);
    }
    // Another request shares the placeholder, and has cancelled it or given it a timeout.
    futures.replace(key, CompletableFuture.completedFuture(value));
    if (value == null) {
      return store.pendingWork.admitCompleted(node, key);
    }
    try {
      loads.storeOrAnnounce(node.hashedKey(), placeholder, store.holder.pack(value), bulkLoad);
      return null;
    } catch (RuntimeException failure) {
      return failure;
    }
  }

  private void fail(Throwable failure) {
    LoadFuture.completeEach(
        placeholders,
        (key, placeholder) -> placeholder.completeExceptionally(failure),
        (key, placeholder) -> store.pendingWork.tryFinish(nodes.get(placeholder)));
  }
}
