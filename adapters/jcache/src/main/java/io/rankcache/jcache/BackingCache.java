package io.rankcache.jcache;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.RemovalListener;
import com.github.benmanes.caffeine.cache.Scheduler;
import io.rankcache.RankCache;
import java.lang.System.Logger.Level;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Supplier;
import javax.cache.expiry.Duration;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * The rankcache cache that holds the entries. This class calls the user's {@code ExpiryPolicy}
 * outside that cache's locks and saves the deadline in the {@link StoredValue} for it to read.
 */
final class BackingCache<K> {
  private final Cache<K, StoredValue> cache;
  private final ExpiryPolicy expiry;
  private final boolean eternal;

  /**
   * Builds the cache.
   *
   * @throws IllegalArgumentException if the configuration's options cannot work together
   */
  BackingCache(
      RankCacheConfiguration<?, ?> configuration,
      RemovalListener<K, StoredValue> evictionListener) {
    expiry = configuration.getExpiryPolicyFactory().create();
    eternal = expiry instanceof EternalExpiryPolicy;
    try {
      var builder = builder(configuration, eternal).evictionListener(evictionListener);
      cache = eternal ? builder.build() : builder.expireAfter(new Deadlines<K>()).build();
    } catch (IllegalArgumentException | IllegalStateException e) {
      Support.close(expiry);
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** A builder for the spec. A size or policy set in code replaces that option of the spec. */
  private static RankCache<Object, Object> builder(
      RankCacheConfiguration<?, ?> configuration, boolean eternal) {
    var options = new StringJoiner(",");
    for (String option : configuration.getSpec().orElse("").split(",", -1)) {
      String name = option.split("=", -1)[0].strip();
      if (name.startsWith("expireAfter") && !eternal) {
        throw new IllegalArgumentException(
            "both the spec's " + name + " and an ExpiryPolicy are set; keep one");
      }
      boolean replaced =
          (name.equals("maximumSize") && configuration.getMaximumSize().isPresent())
              || (name.equals("policy") && configuration.getPolicy().isPresent());
      if (!replaced && !name.isEmpty()) {
        options.add(option);
      }
    }
    RankCache<Object, Object> builder = RankCache.from(options.toString());
    configuration.getMaximumSize().ifPresent(builder::maximumSize);
    configuration.getPolicy().ifPresent(builder::policy);
    return builder.scheduler(Scheduler.systemScheduler());
  }

  Cache<K, StoredValue> underlying() {
    return cache;
  }

  /** Reads without telling the eviction policy or the expiry policy. */
  @Nullable StoredValue peek(K key) {
    return cache.policy().getIfPresentQuietly(key);
  }

  /** Reads an entry, and reports the read once each to the eviction and expiry policies. */
  @Nullable StoredValue read(K key) {
    if (!eternal) {
      StoredValue stored = peek(key);
      if (stored != null) {
        renewOnAccess(stored);
      }
    }
    return cache.getIfPresent(key);
  }

  /** Reports an iterator's read. It affects eviction order only if it renews the deadline. */
  void visit(K key, StoredValue stored) {
    if (!eternal && renewOnAccess(stored)) {
      cache.asMap().get(key); // The cache takes up the new deadline when it is read.
    }
  }

  /** Adds an entry. Returns false, and adds nothing, if the entry would expire at once. */
  boolean create(K key, StoredValue stored) {
    if (!eternal) {
      Duration duration = requireNonNullElse(ask(expiry::getExpiryForCreation), Duration.ETERNAL);
      if (duration.isZero()) {
        return false;
      }
      stored.expireAfter(duration);
    }
    cache.put(key, stored);
    return true;
  }

  void update(K key, StoredValue replaced, StoredValue stored) {
    if (!eternal) {
      Duration duration = ask(expiry::getExpiryForUpdate);
      if (duration == null) {
        stored.expireWith(replaced);
      } else {
        stored.expireAfter(duration);
      }
    }
    cache.put(key, stored);
  }

  void remove(K key) {
    cache.invalidate(key);
  }

  Set<K> keys() {
    return cache.asMap().keySet();
  }

  void close() {
    cache.invalidateAll();
    Support.close(expiry);
  }

  private boolean renewOnAccess(StoredValue stored) {
    Duration duration = ask(expiry::getExpiryForAccess);
    if (duration != null) {
      stored.expireAfter(duration);
    }
    return duration != null;
  }

  /** Returns null if the expiry policy throws, since JCache requires the operation to go on. */
  private static @Nullable Duration ask(Supplier<@Nullable Duration> question) {
    try {
      return question.get();
    } catch (RuntimeException e) {
      Support.LOG.log(
          Level.WARNING,
          "The expiry policy failed; an entry keeps its expiry, or has none if new",
          e);
      return null;
    }
  }

  private static final class Deadlines<K> implements Expiry<K, StoredValue> {
    @Override
    public long expireAfterCreate(K key, StoredValue stored, long now) {
      return stored.nanosLeft(now);
    }

    @Override
    public long expireAfterUpdate(K key, StoredValue stored, long now, long left) {
      return stored.nanosLeft(now);
    }

    @Override
    public long expireAfterRead(K key, StoredValue stored, long now, long left) {
      return stored.nanosLeft(now);
    }
  }
}
