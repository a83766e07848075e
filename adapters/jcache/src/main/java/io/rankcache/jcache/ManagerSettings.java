package io.rankcache.jcache;

import java.net.URI;
import java.net.URL;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import javax.cache.CacheException;
import javax.cache.configuration.Configuration;
import org.jspecify.annotations.Nullable;

/** The cache settings in a manager's file and properties. The constructor validates them all. */
final class ManagerSettings {
  private static final String PREFIX = "rankcache.";
  private static final String SPEC = PREFIX + "spec";
  private static final String SPECS = PREFIX + "specs.";
  private static final String STATISTICS = PREFIX + "statistics";
  private static final String STORE_BY_REFERENCE = PREFIX + "store-by-reference";

  private final Map<String, String> specs = new TreeMap<>();
  private @Nullable String defaultSpec;
  private boolean statistics;
  private boolean storeByReference;

  /** Reads the file that the URI names, then the given properties, which override the file. */
  ManagerSettings(URI uri, ClassLoader classLoader, Properties properties) {
    URL file = SettingsFile.locate(uri, classLoader);
    if (file != null) {
      SettingsFile.read(file).forEach((key, value) -> set(key, value, file.toString()));
    }
    // The caller's properties may be meant for other providers too.
    Map<Object, Object> given = new HashMap<>(properties);
    properties.stringPropertyNames().forEach(key -> given.put(key, properties.getProperty(key)));
    given.forEach(
        (key, value) -> {
          if (key instanceof String name && name.startsWith(PREFIX)) {
            set(name, value.toString(), "the manager's properties");
          }
        });
  }

  /** The caches that have a spec of their own. */
  Set<String> cacheNames() {
    return specs.keySet();
  }

  /** Returns a copy of the configuration, completed with these settings. */
  <K, V> RankCacheConfiguration<K, V> apply(String cacheName, Configuration<K, V> given) {
    var configuration = new RankCacheConfiguration<>(given);
    String spec = specs.getOrDefault(cacheName, defaultSpec);
    if (spec != null && configuration.getSpec().isEmpty()) {
      configuration.setSpec(spec);
    }
    if (statistics) {
      configuration.setStatisticsEnabled(true);
    }
    if (storeByReference) {
      configuration.setStoreByValue(false);
    }
    return configuration;
  }

  private void set(String key, String value, String source) {
    try {
      if (key.equals(SPEC)) {
        defaultSpec = usableSpec(value);
      } else if (key.startsWith(SPECS) && !key.equals(SPECS)) {
        specs.put(key.substring(SPECS.length()), usableSpec(value));
      } else if (key.equals(STATISTICS)) {
        statistics = flag(value);
      } else if (key.equals(STORE_BY_REFERENCE)) {
        storeByReference = flag(value);
      } else {
        throw new IllegalArgumentException(
            "no such property; use "
                + String.join(", ", SPEC, SPECS + "NAME", STATISTICS, STORE_BY_REFERENCE));
      }
    } catch (IllegalArgumentException e) {
      String message = key + " in " + source + ": " + e.getMessage();
      throw new CacheException(message.replaceAll("\\p{Cntrl}", "?"), e);
    }
  }

  /** Validates a spec by building a cache, which also catches a weight without a weigher. */
  private static String usableSpec(String value) {
    String spec = value.strip();
    new BackingCache<>(new RankCacheConfiguration<>().setSpec(spec), (key, stored, cause) -> {})
        .close();
    return spec;
  }

  private static boolean flag(String value) {
    return switch (value.strip().toLowerCase(Locale.ROOT)) {
      case "true" -> true;
      case "false" -> false;
      default ->
          throw new IllegalArgumentException("'" + value + "' is no flag; use true or false");
    };
  }
}
