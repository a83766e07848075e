package io.rankcache.jcache;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.RemovalCause;
import java.lang.System.Logger.Level;
import java.util.Collection;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.cache.CacheException;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/**
 * A cache's contents, and the locking that makes JCache's operations atomic.
 *
 * <p>A read takes no lock. Every change holds its key's lock from reading the old value until the
 * last synchronous listener returns, so the writer, the cache and the listeners see a key's changes
 * in one order. Users' code runs under key locks only, never inside the underlying cache.
 *
 * <p>The underlying cache expires entries on any thread and under its own locks, where no key lock
 * may be taken. So an expired entry waits in {@code unpublishedExpiries} until the expiry thread or
 * a later operation locks its key. An operation publishes the expiry before its own event.
 */
final class Entries<K, V> {

  /** A key and value, copied before the writer is called so that a failed copy writes nothing. */
  record Write<K, V>(K key, V value, StoredValue stored) {}

  private final Class<K> keyType;
  private final Class<V> valueType;
  private final Copier copier;
  private final Listeners<K, V> listeners;
  private final Backend<K, V> backend;
  private final Statistics statistics;
  private final BackingCache<K> store;
  private final SoftLockWarning softLockWarning;
  private final KeyLocks locks = new KeyLocks();
  private final ConcurrentMap<K, StoredValue> unpublishedExpiries = new ConcurrentHashMap<>();
  private final Workers expiryThread = new Workers("expiry", 1);

  Entries(
      String cacheName,
      RankCacheConfiguration<K, V> configuration,
      ClassLoader classLoader,
      Listeners<K, V> listeners,
      Statistics statistics) {
    this.keyType = configuration.getKeyType();
    this.valueType = configuration.getValueType();
    this.copier = new Copier(configuration.isStoreByValue(), classLoader);
    this.listeners = listeners;
    this.statistics = statistics;
    this.store = new BackingCache<>(configuration, this::onEviction);
    this.softLockWarning = new SoftLockWarning(cacheName, store.underlying());
    this.backend = Support.makeOrUndo(() -> new Backend<>(configuration), store::close);
  }

  Backend<K, V> backend() {
    return backend;
  }

  BackingCache<K> store() {
    return store;
  }

  /** Reads a value, and counts the hit or the miss. */
  @Nullable V read(K key) {
    StoredValue stored = store.read(requireNonNull(key, "key"));
    statistics.countLookup(stored != null);
    return stored == null ? null : valueOf(stored);
  }

  Write<K, V> prepare(K key, V value) {
    requireType("key", key, keyType);
    requireValue(value);
    softLockWarning.onWrite(value);
    return new Write<>(copier.copy(key), value, new StoredValue(copier.pack(value)));
  }

  void requireValue(V value) {
    requireType("value", value, valueType);
  }

  @SuppressWarnings("unchecked") // Only prepare() makes a StoredValue, and always from a V.
  V valueOf(StoredValue stored) {
    return (V) copier.unpack(stored.packed);
  }

  K copyOf(K key) {
    return copier.copy(key);
  }

  <R extends @Nullable Object> R locked(K key, Function<Locked, R> operation) {
    return locks.with(requireNonNull(key, "key"), () -> operation.apply(new Locked(key)));
  }

  void change(K key, Consumer<Locked> operation) {
    locks.run(key, () -> operation.accept(new Locked(key)));
  }

  void lockAll(Collection<? extends K> keys, Runnable operation) {
    locks.withAll(keys, operation);
  }

  /** Empties the cache with no events. Locks each key, or a running update could restore it. */
  void clear() {
    for (K key : store.keys()) {
      locks.run(key, () -> store.remove(key));
    }
  }

  void close() {
    expiryThread.close();
    store.close();
  }

  private void onEviction(@Nullable K key, @Nullable StoredValue stored, RemovalCause cause) {
    if (cause != RemovalCause.EXPIRED) {
      statistics.countEviction();
    } else if (key != null && stored != null && listeners.anyListensTo(EventType.EXPIRED)) {
      unpublishedExpiries.put(key, stored);
      expiryThread.offer(() -> locks.run(key, () -> publishExpiry(key)));
    }
  }

  private void publishExpiry(K key) {
    StoredValue expired = unpublishedExpiries.remove(key);
    if (expired == null) {
      return;
    }
    try {
      publish(EventType.EXPIRED, key, expired, expired);
    } catch (CacheException e) {
      // Whoever happens to hold the lock did not cause the expiry, and should not fail for it.
      Support.LOG.log(Level.WARNING, "A listener failed on an expired entry", e);
    }
  }

  private void publish(EventType type, K key, StoredValue stored, @Nullable StoredValue old) {
    if (listeners.anyListensTo(type)) {
      listeners.publish(type, copyOf(key), valueOf(stored), old == null ? null : valueOf(old));
    }
  }

  private static void requireType(String role, Object object, Class<?> type) {
    if (!type.isInstance(requireNonNull(object, role))) {
      throw new ClassCastException(
          "this cache's "
              + role
              + "s are "
              + type.getName()
              + ", not "
              + object.getClass().getName());
    }
  }

  /** A snapshot of one key's entry, taken under its lock. Callers change it at most once. */
  final class Locked {
    private final K key;
    private final @Nullable StoredValue current;

    private Locked(K key) {
      this.key = key;
      this.current = store.peek(key);
      if (current == null && listeners.anyListensTo(EventType.EXPIRED)) {
        store.remove(key); // Removes an expired entry that the cache still holds.
        publishExpiry(key);
      }
    }

    boolean exists() {
      return current != null;
    }

    /** Whether the entry exists, counted as a hit or a miss. */
    boolean lookUp() {
      statistics.countLookup(exists());
      return exists();
    }

    @Nullable V value() {
      return current == null ? null : valueOf(current);
    }

    /** Tells the eviction and expiry policies of a read. */
    void access() {
      store.read(key);
    }

    /** Whether the entry holds this value. Counts a hit or miss; a mismatch is also an access. */
    boolean matches(V expected) {
      boolean matches = lookUp() && expected.equals(value());
      if (exists() && !matches) {
        access();
      }
      return matches;
    }

    /** Passes the value to the user's writer, if there is one, and then stores it. */
    void put(Write<K, V> write) {
      backend.write(key, write.value());
      putWithoutWriter(write);
    }

    void putWithoutWriter(Write<K, V> write) {
      if (save(write)) {
        statistics.countPut();
        publishWrite(write);
      }
    }

    /** Stores a value from the loader, which does not count as a put. */
    void putLoaded(Write<K, V> write) {
      if (save(write)) {
        publishWrite(write);
      }
    }

    /** Deletes the key from the backend, then from the cache. */
    void remove() {
      backend.delete(key);
      removeWithoutWriter();
    }

    void removeWithoutWriter() {
      if (current != null) {
        store.remove(key);
        cancelExpiryEvent(current);
        statistics.countRemoval();
        publish(EventType.REMOVED, key, current, current);
      }
    }

    private boolean save(Write<K, V> write) {
      if (current == null) {
        return store.create(write.key(), write.stored());
      }
      store.update(write.key(), current, write.stored());
      cancelExpiryEvent(current);
      return true;
    }

    /** If the value expired during this operation, only its update or removal is published. */
    private void cancelExpiryEvent(StoredValue old) {
      unpublishedExpiries.remove(key, old);
    }

    private void publishWrite(Write<K, V> write) {
      publish(exists() ? EventType.UPDATED : EventType.CREATED, key, write.stored(), current);
    }
  }
}
