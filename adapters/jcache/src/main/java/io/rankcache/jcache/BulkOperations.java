package io.rankcache.jcache;

import static java.util.Objects.requireNonNull;

import io.rankcache.jcache.Entries.Write;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import javax.cache.Cache;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * Operations on many keys. While a loader or a writer has a batch, all its keys are locked, so that
 * a concurrent change cannot leave the cache and the backend disagreeing.
 */
final class BulkOperations<K, V> {
  private static final int LOADER_THREADS = 4;

  private final Entries<K, V> entries;
  private final Backend<K, V> backend;
  private final Workers loaderThreads = new Workers("loader", LOADER_THREADS);

  BulkOperations(Entries<K, V> entries) {
    this.entries = entries;
    this.backend = entries.backend();
  }

  Map<K, V> readAll(List<K> keys) {
    Map<K, V> found = new LinkedHashMap<>();
    for (K key : keys) {
      V value = entries.read(key);
      if (value != null) {
        found.put(key, value);
      }
    }
    return found;
  }

  /** Loads each key that is missing from {@code found}, and adds its value to {@code found}. */
  void loadMissing(List<K> keys, Map<K, V> found) {
    load(keys.stream().filter(key -> !found.containsKey(key)).toList(), false, found::put);
  }

  void loadAll(List<K> keys, boolean replace, @Nullable CompletionListener listener) {
    Runnable task =
        () -> {
          try {
            if (backend.canLoad()) {
              load(keys, replace, (key, value) -> {});
            }
          } catch (RuntimeException | Error e) {
            report(
                e instanceof Exception exception ? exception : new CacheLoaderException(e),
                listener);
            return;
          }
          if (listener != null) {
            listener.onCompletion();
          }
        };
    if (!backend.canLoad()) {
      task.run();
    } else if (!loaderThreads.offer(task)) {
      throw new IllegalStateException("the cache is closed");
    }
  }

  void putAll(Map<? extends K, ? extends V> map) {
    Map<K, Write<K, V>> writes = new LinkedHashMap<>();
    map.forEach((key, value) -> writes.put(key, entries.prepare(key, value)));
    List<Cache.Entry<? extends K, ? extends V>> unwritten = new ArrayList<>();
    writes.forEach((key, write) -> unwritten.add(new JCacheEntry<>(key, write.value())));
    change(
        writes.keySet(),
        () -> backend.writeAll(unwritten),
        () -> unwritten.stream().<K>map(Cache.Entry::getKey).toList(),
        (key, entry) -> entry.putWithoutWriter(requireNonNull(writes.get(key))));
  }

  void removeAll(List<K> keys) {
    Set<K> undeleted = new LinkedHashSet<>(keys);
    change(
        keys,
        () -> backend.deleteAll(undeleted),
        () -> undeleted,
        (key, entry) -> entry.removeWithoutWriter());
  }

  void close() {
    loaderThreads.close();
  }

  private void load(List<K> keys, boolean replace, BiConsumer<K, V> results) {
    entries.lockAll(
        keys,
        () -> {
          List<K> wanted = new ArrayList<>();
          for (K key : keys) {
            V present = replace ? null : entries.locked(key, entry -> entry.value());
            if (present == null) {
              wanted.add(key);
            } else {
              results.accept(key, present);
            }
          }
          Map<K, V> loaded = backend.loadAll(new ArrayList<>(wanted));
          var failures = new FirstFailure();
          for (K key : wanted) {
            V value = loaded.get(key);
            if (value != null) {
              results.accept(key, value);
              failures.attempt(
                  () -> entries.change(key, entry -> entry.putLoaded(entries.prepare(key, value))));
            }
          }
          failures.rethrow();
        });
  }

  /** Calls the writer, then applies the change to each key that the writer did not fail on. */
  private void change(
      Collection<K> keys,
      Runnable writeThrough,
      Supplier<Collection<K>> leftOver,
      BiConsumer<K, Entries<K, V>.Locked> change) {
    if (keys.isEmpty()) {
      return;
    }
    entries.lockAll(
        backend.writesThrough() ? keys : List.of(),
        () -> {
          var failures = new FirstFailure();
          Set<K> refused =
              failures.attempt(writeThrough) ? Set.of() : new HashSet<>(leftOver.get());
          for (K key : keys) {
            if (!refused.contains(key)) {
              failures.attempt(() -> entries.change(key, entry -> change.accept(key, entry)));
            }
          }
          failures.rethrow();
        });
  }

  private static void report(Exception failure, @Nullable CompletionListener listener) {
    if (listener == null) {
      Support.LOG.log(Level.WARNING, "loadAll failed, and had no completion listener", failure);
    } else {
      listener.onException(failure);
    }
  }
}
