package io.rankcache.jcache;

import static java.util.Objects.requireNonNullElse;

import java.net.URI;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Predicate;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.OptionalFeature;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * The JCache provider.
 *
 * <pre>{@code
 * CacheManager manager =
 *     Caching.getCachingProvider().getCacheManager(URI.create("classpath:caches.properties"), null);
 * }</pre>
 *
 * <p>A manager's URI names its properties file if its scheme is {@code file}, {@code jar} or {@code
 * classpath}, or if it ends in {@code .properties}. Any other URI only tells managers apart, and
 * such a manager reads {@code rankcache.properties} from the class path if that is there.
 */
public final class RankCachingProvider implements CachingProvider {
  private static final URI DEFAULT_URI = URI.create("rankcache:default");

  private record Scope(URI uri, ClassLoader classLoader) {}

  private final ConcurrentMap<Scope, JCacheManager> managers = new ConcurrentHashMap<>();

  /** Makes a provider. Most code uses the shared one from {@code Caching.getCachingProvider()}. */
  public RankCachingProvider() {}

  /**
   * {@inheritDoc}
   *
   * <p>Properties that begin with {@code rankcache.} override those of the file.
   *
   * @throws CacheException if the file cannot be read, or holds a bad property
   */
  @Override
  public CacheManager getCacheManager(
      @Nullable URI uri, @Nullable ClassLoader classLoader, @Nullable Properties properties) {
    Properties given = requireNonNullElse(properties, getDefaultProperties());
    return managers.compute(
        scope(uri, classLoader),
        (scope, manager) ->
            manager == null || manager.isClosed()
                ? new JCacheManager(this, scope.uri(), scope.classLoader(), given)
                : manager);
  }

  @Override
  public CacheManager getCacheManager(@Nullable URI uri, @Nullable ClassLoader classLoader) {
    return getCacheManager(uri, classLoader, null);
  }

  @Override
  public CacheManager getCacheManager() {
    return getCacheManager(null, null, null);
  }

  /** Returns the thread's context class loader, which sees the application's classes and files. */
  @Override
  public ClassLoader getDefaultClassLoader() {
    return requireNonNullElse(
        Thread.currentThread().getContextClassLoader(), getClass().getClassLoader());
  }

  @Override
  public URI getDefaultURI() {
    return DEFAULT_URI;
  }

  @Override
  public Properties getDefaultProperties() {
    return new Properties();
  }

  @Override
  public void close() {
    closeIf(scope -> true);
  }

  @Override
  public void close(@Nullable ClassLoader classLoader) {
    ClassLoader closing = requireNonNullElse(classLoader, getDefaultClassLoader());
    closeIf(scope -> scope.classLoader().equals(closing));
  }

  @Override
  public void close(@Nullable URI uri, @Nullable ClassLoader classLoader) {
    closeIf(scope(uri, classLoader)::equals);
  }

  @Override
  public boolean isSupported(OptionalFeature feature) {
    return feature == OptionalFeature.STORE_BY_REFERENCE;
  }

  void release(JCacheManager manager) {
    managers.remove(scope(manager.getURI(), manager.getClassLoader()), manager);
  }

  private void closeIf(Predicate<Scope> closing) {
    managers.forEach(
        (scope, manager) -> {
          if (closing.test(scope)) {
            manager.close();
          }
        });
  }

  private Scope scope(@Nullable URI uri, @Nullable ClassLoader classLoader) {
    return new Scope(
        requireNonNullElse(uri, DEFAULT_URI),
        requireNonNullElse(classLoader, getDefaultClassLoader()));
  }
}
