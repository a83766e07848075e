package io.rankcache.jcache;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** A cache's entry listeners. */
final class Listeners<K, V> {
  private final Cache<K, V> source;
  private final List<Subscription<K, V>> subscriptions = new CopyOnWriteArrayList<>();

  Listeners(Cache<K, V> source) {
    this.source = source;
  }

  synchronized void register(CacheEntryListenerConfiguration<K, V> configuration) {
    if (configurations().contains(configuration)) {
      throw new IllegalArgumentException("this listener configuration is already registered");
    }
    subscriptions.add(new Subscription<>(configuration));
  }

  void deregister(CacheEntryListenerConfiguration<K, V> configuration) {
    for (Subscription<K, V> subscription : List.copyOf(subscriptions)) {
      if (subscription.configuration().equals(configuration)
          && subscriptions.remove(subscription)) {
        subscription.close();
      }
    }
  }

  List<CacheEntryListenerConfiguration<K, V>> configurations() {
    return subscriptions.stream().map(Subscription::configuration).toList();
  }

  /** Whether any listener wants such events. If none does, their values need not be copied. */
  boolean anyListensTo(EventType type) {
    for (Subscription<K, V> subscription : subscriptions) {
      if (subscription.listensTo(type)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Sends an event to every listener that wants it.
   *
   * @throws CacheEntryListenerException if a synchronous listener failed; the rest are still called
   */
  void publish(EventType type, K key, V value, @Nullable V oldValue) {
    var event = new Event<>(source, type, key, value, oldValue);
    var failures = new FirstFailure();
    for (Subscription<K, V> subscription : subscriptions) {
      if (subscription.listensTo(type)) {
        failures.attempt(() -> subscription.send(event));
      }
    }
    failures.rethrow();
  }

  void close() {
    subscriptions.forEach(Subscription::close);
  }
}
