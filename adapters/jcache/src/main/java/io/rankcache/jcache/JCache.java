package io.rankcache.jcache;

import static java.util.Objects.requireNonNull;

import io.rankcache.jcache.Entries.Write;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.integration.CompletionListener;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.EntryProcessorResult;
import org.jspecify.annotations.Nullable;

/** Implements JCache's {@code Cache} on top of {@link Entries}, which explains the locking. */
final class JCache<K, V> implements Cache<K, V> {
  private final JCacheManager manager;
  private final String name;
  private final RankCacheConfiguration<K, V> configuration;
  private final Statistics statistics = new Statistics();
  private final Listeners<K, V> listeners = new Listeners<>(this);
  private final Entries<K, V> entries;
  private final Backend<K, V> backend;
  private final BulkOperations<K, V> bulk;
  private final Management management;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Keeps and modifies the configuration, so the caller must pass a private copy. */
  JCache(JCacheManager manager, String name, RankCacheConfiguration<K, V> configuration) {
    this.manager = manager;
    this.name = name;
    this.configuration = configuration;
    this.entries =
        new Entries<>(name, configuration, manager.getClassLoader(), listeners, statistics);
    this.backend = entries.backend();
    this.bulk = new BulkOperations<>(entries);
    this.management = new Management(this, configuration, statistics);
    try {
      configuration.getCacheEntryListenerConfigurations().forEach(listeners::register);
    } catch (RuntimeException | Error e) {
      closeResources();
      throw e;
    }
    listeners.configurations().forEach(configuration::removeCacheEntryListenerConfiguration);
    management.enableManagement(configuration.isManagementEnabled());
    management.enableStatistics(configuration.isStatisticsEnabled());
  }

  @Override
  public @Nullable V get(K key) {
    requireOpen();
    long start = statistics.start();
    V value = entries.read(key);
    statistics.stop(statistics.getNanos, start);
    return value == null && backend.readsThrough()
        ? entries.locked(key, entry -> load(key, entry))
        : value;
  }

  private @Nullable V load(K key, Entries<K, V>.Locked entry) {
    if (entry.exists()) {
      return entry.value(); // Another thread loaded it while this one waited.
    }
    V loaded = backend.load(key);
    if (loaded != null) {
      entry.putLoaded(entries.prepare(key, loaded));
    }
    return loaded;
  }

  @Override
  public Map<K, V> getAll(Set<? extends K> keys) {
    requireOpen();
    long start = statistics.start();
    Map<K, V> found = bulk.readAll(List.copyOf(keys));
    statistics.stop(statistics.getNanos, start);
    if (backend.readsThrough()) {
      bulk.loadMissing(List.copyOf(keys), found);
    }
    return found;
  }

  @Override
  public boolean containsKey(K key) {
    requireOpen();
    return entries.store().peek(requireNonNull(key, "key")) != null;
  }

  @Override
  public void loadAll(
      Set<? extends K> keys, boolean replace, @Nullable CompletionListener listener) {
    requireOpen();
    bulk.loadAll(List.copyOf(keys), replace, listener);
  }

  @Override
  public void put(K key, V value) {
    putIf(key, value, entry -> true);
  }

  @Override
  public @Nullable V getAndPut(K key, V value) {
    return writing(
        key,
        value,
        (entry, write) -> {
          V old = entry.lookUp() ? entry.value() : null;
          entry.put(write);
          return old;
        });
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> map) {
    requireOpen();
    long start = statistics.start();
    bulk.putAll(map);
    statistics.stop(statistics.putNanos, start);
  }

  @Override
  public boolean putIfAbsent(K key, V value) {
    return putIf(key, value, entry -> !entry.lookUp());
  }

  @Override
  public boolean replace(K key, V value) {
    return putIf(key, value, entry -> entry.lookUp());
  }

  @Override
  public boolean replace(K key, V expected, V value) {
    requireOpen();
    requireNonNull(expected, "oldValue");
    return putIf(key, value, entry -> entry.matches(expected));
  }

  @Override
  public @Nullable V getAndReplace(K key, V value) {
    return writing(
        key,
        value,
        (entry, write) -> {
          V old = entry.value();
          if (entry.lookUp()) {
            entry.put(write);
          }
          return old;
        });
  }

  @Override
  public boolean remove(K key) {
    return removing(
        key,
        entry -> {
          entry.remove();
          return entry.exists();
        });
  }

  @Override
  public boolean remove(K key, V expected) {
    requireOpen();
    requireNonNull(expected, "oldValue");
    return removing(
        key,
        entry -> {
          boolean matches = entry.matches(expected);
          if (matches) {
            entry.remove();
          }
          return matches;
        });
  }

  @Override
  public @Nullable V getAndRemove(K key) {
    return removing(
        key,
        entry -> {
          V old = entry.lookUp() ? entry.value() : null;
          entry.remove();
          return old;
        });
  }

  @Override
  public void removeAll(Set<? extends K> keys) {
    requireOpen();
    long start = statistics.start();
    bulk.removeAll(List.copyOf(keys));
    statistics.stop(statistics.removeNanos, start);
  }

  @Override
  public void removeAll() {
    requireOpen();
    removeAll(entries.store().keys().stream().map(entries::copyOf).collect(Collectors.toSet()));
  }

  @Override
  public void clear() {
    requireOpen();
    entries.clear();
  }

  @Override
  public <T> @Nullable T invoke(K key, EntryProcessor<K, V, T> processor, Object... arguments) {
    requireOpen();
    requireNonNull(processor, "entryProcessor");
    return entries.locked(
        key, entry -> new ProcessedEntry<>(key, entries, entry).process(processor, arguments));
  }

  @Override
  public <T> Map<K, EntryProcessorResult<T>> invokeAll(
      Set<? extends K> keys, EntryProcessor<K, V, T> processor, Object... arguments) {
    requireOpen();
    requireNonNull(processor, "entryProcessor");
    Map<K, EntryProcessorResult<T>> results = new LinkedHashMap<>();
    for (K key : List.<K>copyOf(keys)) {
      try {
        T result = invoke(key, processor, arguments);
        if (result != null) {
          results.put(key, () -> result);
        }
      } catch (CacheException e) {
        var failure = e instanceof EntryProcessorException ? e : new EntryProcessorException(e);
        results.put(
            key,
            () -> {
              throw failure;
            });
      }
    }
    return results;
  }

  @Override
  public Iterator<Cache.Entry<K, V>> iterator() {
    requireOpen();
    return new EntryIterator<>(this, entries, statistics);
  }

  @Override
  public void registerCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    requireOpen();
    listeners.register(requireNonNull(listener, "listener"));
  }

  @Override
  public void deregisterCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    requireOpen();
    listeners.deregister(requireNonNull(listener, "listener"));
  }

  /** Returns a copy, which the caller may change without effect. */
  @Override
  public <C extends Configuration<K, V>> C getConfiguration(Class<C> type) {
    var copy = new RankCacheConfiguration<>(configuration);
    copy.setManagementEnabled(management.isManagementEnabled());
    copy.setStatisticsEnabled(management.isStatisticsEnabled());
    listeners.configurations().forEach(copy::addCacheEntryListenerConfiguration);
    return Support.unwrap(type, copy);
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public CacheManager getCacheManager() {
    return manager;
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      management.enableManagement(false);
      management.enableStatistics(false);
      manager.release(this);
      closeResources();
    }
  }

  @Override
  public boolean isClosed() {
    return closed.get();
  }

  /** Also unwraps to the underlying Caffeine {@code Cache}, whose values are internal wrappers. */
  @Override
  public <T> T unwrap(Class<T> type) {
    return Support.unwrap(type, this, entries.store().underlying());
  }

  Management management() {
    return management;
  }

  void requireTypes(Class<?> keyType, Class<?> valueType) {
    if (keyType != configuration.getKeyType() || valueType != configuration.getValueType()) {
      throw new ClassCastException(
          "cache '"
              + name
              + "' maps "
              + management.getKeyType()
              + " to "
              + management.getValueType()
              + "; ask for those types");
    }
  }

  private void closeResources() {
    bulk.close();
    entries.close();
    listeners.close();
    backend.close();
  }

  private boolean putIf(K key, V value, Predicate<Entries<K, V>.Locked> condition) {
    return writing(
        key,
        value,
        (entry, write) -> {
          boolean holds = condition.test(entry);
          if (holds) {
            entry.put(write);
          }
          return holds;
        });
  }

  private <R extends @Nullable Object> R writing(
      K key, V value, BiFunction<Entries<K, V>.Locked, Write<K, V>, R> operation) {
    requireOpen();
    long start = statistics.start();
    Write<K, V> write = entries.prepare(key, value);
    R result = entries.locked(key, entry -> operation.apply(entry, write));
    statistics.stop(statistics.putNanos, start);
    return result;
  }

  private <R extends @Nullable Object> R removing(
      K key, Function<Entries<K, V>.Locked, R> operation) {
    requireOpen();
    long start = statistics.start();
    R result = entries.locked(key, operation);
    statistics.stop(statistics.removeNanos, start);
    return result;
  }

  private void requireOpen() {
    if (closed.get()) {
      throw new IllegalStateException("cache '" + name + "' is closed");
    }
  }
}
