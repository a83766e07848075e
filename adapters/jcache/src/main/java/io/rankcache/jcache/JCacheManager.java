package io.rankcache.jcache;

import static java.util.Objects.requireNonNull;

import java.net.URI;
import java.util.Collections;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * The caches of one URI and class loader.
 *
 * <p>A cache with a {@code rankcache.specs.NAME} property is listed from the start but built on
 * first use. Until then, {@code createCache} may still give it types, a loader or listeners.
 */
final class JCacheManager implements CacheManager {
  private final RankCachingProvider provider;
  private final URI uri;
  private final ClassLoader classLoader;
  private final Properties properties;
  private final ManagerSettings settings;
  private final ConcurrentMap<String, JCache<?, ?>> caches = new ConcurrentHashMap<>();
  private final Set<String> notYetMade = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  JCacheManager(
      RankCachingProvider provider, URI uri, ClassLoader classLoader, Properties properties) {
    this.provider = provider;
    this.uri = uri;
    this.classLoader = classLoader;
    this.properties = (Properties) properties.clone();
    this.settings = new ManagerSettings(uri, classLoader, properties);
    notYetMade.addAll(settings.cacheNames());
  }

  @Override
  public CachingProvider getCachingProvider() {
    return provider;
  }

  @Override
  public URI getURI() {
    return uri;
  }

  @Override
  public ClassLoader getClassLoader() {
    return classLoader;
  }

  @Override
  public Properties getProperties() {
    return properties;
  }

  @Override
  public synchronized <K, V, C extends Configuration<K, V>> Cache<K, V> createCache(
      String name, C configuration) {
    requireOpen();
    requireNonNull(configuration, "configuration");
    if (caches.containsKey(requireNonNull(name, "name"))) {
      throw new CacheException("cache '" + name + "' already exists; use getCache");
    }
    JCache<K, V> cache;
    try {
      cache = new JCache<>(this, name, settings.apply(name, configuration));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("cache '" + name + "': " + e.getMessage(), e);
    }
    caches.put(name, cache);
    notYetMade.remove(name);
    return cache;
  }

  @Override
  public <K, V> @Nullable Cache<K, V> getCache(String name, Class<K> keyType, Class<V> valueType) {
    requireOpen();
    JCache<K, V> cache = find(name, new MutableConfiguration<K, V>().setTypes(keyType, valueType));
    if (cache != null) {
      cache.requireTypes(keyType, valueType);
    }
    return cache;
  }

  @Override
  public <K, V> @Nullable Cache<K, V> getCache(String name) {
    requireOpen();
    return find(name, new MutableConfiguration<>());
  }

  @SuppressWarnings("unchecked") // JCache leaves the types to the caller.
  private <K, V> @Nullable JCache<K, V> find(String name, Configuration<K, V> ifNotYetMade) {
    if (notYetMade.contains(requireNonNull(name, "name"))) {
      synchronized (this) {
        if (notYetMade.contains(name)) {
          createCache(name, ifNotYetMade);
        }
      }
    }
    return (JCache<K, V>) caches.get(name);
  }

  @Override
  public Iterable<String> getCacheNames() {
    requireOpen();
    Set<String> names = new TreeSet<>(notYetMade);
    names.addAll(caches.keySet());
    return Collections.unmodifiableSet(names);
  }

  @Override
  public void destroyCache(String name) {
    requireOpen();
    notYetMade.remove(requireNonNull(name, "name"));
    JCache<?, ?> cache = caches.get(name);
    if (cache != null) {
      cache.close();
    }
  }

  @Override
  public void enableManagement(String name, boolean enabled) {
    if (getCache(name) instanceof JCache<?, ?> cache) {
      cache.management().enableManagement(enabled);
    }
  }

  @Override
  public void enableStatistics(String name, boolean enabled) {
    if (getCache(name) instanceof JCache<?, ?> cache) {
      cache.management().enableStatistics(enabled);
    }
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    provider.release(this);
    caches.values().forEach(JCache::close);
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Support.unwrap(type, this);
  }

  void release(JCache<?, ?> cache) {
    caches.remove(cache.getName(), cache);
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("cache manager " + uri + " is closed");
    }
  }
}
