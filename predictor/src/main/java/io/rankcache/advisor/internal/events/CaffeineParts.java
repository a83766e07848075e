package io.rankcache.advisor.internal.events;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.Weigher;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The ticker, weigher and expiry of a cache that Caffeine built; each is null if it was not found.
 *
 * <p>Caffeine has no getters for them, but a cache serializes as its configuration. So this writes
 * the cache to a stream that goes nowhere, and captures the three objects as they are written. The
 * stream descends only into Caffeine's own objects, so nothing of the user's is written or has to
 * be serializable.
 */
final class CaffeineParts {
  @Nullable Ticker ticker;
  @Nullable Weigher<Object, Object> weigher;
  @Nullable Expiry<Object, Object> expiry;

  CaffeineParts(Cache<?, ?> cache) {
    try (ObjectOutputStream stream = new Collector()) {
      stream.writeObject(TappedCache.unwrap(cache));
    } catch (IOException | RuntimeException | LinkageError e) {
      // Serialization inspects the user's classes, which may name one that is absent. What was
      // not found is read from the entries instead.
    }
  }

  private final class Collector extends ObjectOutputStream {
    Collector() throws IOException {
      super(OutputStream.nullOutputStream());
      enableReplaceObject(true);
    }

    @Override
    @SuppressWarnings("unchecked") // They are given only that cache's keys and values.
    protected @Nullable Object replaceObject(Object part) {
      if (part instanceof Ticker || part instanceof Weigher || part instanceof Expiry) {
        ticker = part instanceof Ticker found ? found : ticker;
        weigher = part instanceof Weigher ? (Weigher<Object, Object>) part : weigher;
        expiry = part instanceof Expiry ? (Expiry<Object, Object>) part : expiry;
        return null;
      }
      boolean caffeines = part.getClass().getPackageName().equals(Cache.class.getPackageName());
      return caffeines && part instanceof Serializable ? part : null;
    }
  }
}
