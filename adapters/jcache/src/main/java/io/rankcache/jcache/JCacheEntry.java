package io.rankcache.jcache;

import javax.cache.Cache;

/** A key and its value, as an iterator returns them and a writer receives them. */
record JCacheEntry<K, V>(K key, V value) implements Cache.Entry<K, V> {
  @Override
  public K getKey() {
    return key;
  }

  @Override
  public V getValue() {
    return value;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Support.unwrap(type, this);
  }
}
