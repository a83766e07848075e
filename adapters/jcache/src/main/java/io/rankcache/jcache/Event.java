package io.rankcache.jcache;

import javax.cache.Cache;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** A change to an entry. For a removal or an expiry, the value is the old value. */
@SuppressWarnings("serial") // EventObject is Serializable; events here never leave the process.
final class Event<K, V> extends CacheEntryEvent<K, V> {
  private final K key;
  private final V value;
  private final @Nullable V oldValue;

  Event(Cache<K, V> source, EventType type, K key, V value, @Nullable V oldValue) {
    super(source, type);
    this.key = key;
    this.value = value;
    this.oldValue = oldValue;
  }

  @Override
  public K getKey() {
    return key;
  }

  @Override
  public V getValue() {
    return value;
  }

  @Override
  public @Nullable V getOldValue() {
    return oldValue;
  }

  @Override
  public boolean isOldValueAvailable() {
    return oldValue != null;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Support.unwrap(type, this);
  }
}
