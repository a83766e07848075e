package io.rankcache.jcache;

import java.lang.System.Logger.Level;
import java.util.List;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryListener;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** A listener and its filter. An asynchronous listener gets one thread, to keep events in order. */
final class Subscription<K, V> {
  private final CacheEntryListenerConfiguration<K, V> configuration;
  private final CacheEntryListener<? super K, ? super V> listener;
  private final @Nullable CacheEntryEventFilter<? super K, ? super V> filter;
  private final @Nullable Workers thread;

  Subscription(CacheEntryListenerConfiguration<K, V> configuration) {
    this.configuration = configuration;
    var filterFactory = configuration.getCacheEntryEventFilterFactory();
    CacheEntryEventFilter<? super K, ? super V> made =
        filterFactory == null ? null : filterFactory.create();
    this.filter = made;
    this.listener =
        Support.makeOrUndo(
            () -> configuration.getCacheEntryListenerFactory().create(), () -> Support.close(made));
    this.thread = configuration.isSynchronous() ? null : new Workers("listener", 1);
  }

  CacheEntryListenerConfiguration<K, V> configuration() {
    return configuration;
  }

  boolean listensTo(EventType type) {
    return switch (type) {
      case CREATED -> listener instanceof CacheEntryCreatedListener;
      case UPDATED -> listener instanceof CacheEntryUpdatedListener;
      case REMOVED -> listener instanceof CacheEntryRemovedListener;
      case EXPIRED -> listener instanceof CacheEntryExpiredListener;
    };
  }

  void send(Event<K, V> event) {
    if (thread == null) {
      deliver(event);
      return;
    }
    thread.offer(
        () -> {
          try {
            deliver(event);
          } catch (CacheEntryListenerException e) {
            Support.LOG.log(Level.WARNING, "An asynchronous listener failed", e);
          }
        });
  }

  void close() {
    if (thread != null) {
      thread.close();
    }
    Support.close(listener);
    Support.close(filter);
  }

  @SuppressWarnings("unchecked") // A listener of supertypes can read these events.
  private void deliver(Event<K, V> event) {
    try {
      if (filter != null && !filter.evaluate(event)) {
        return;
      }
      List<CacheEntryEvent<? extends K, ? extends V>> events = List.of(event);
      switch (event.getEventType()) {
        case CREATED -> ((CacheEntryCreatedListener<K, V>) listener).onCreated(events);
        case UPDATED -> ((CacheEntryUpdatedListener<K, V>) listener).onUpdated(events);
        case REMOVED -> ((CacheEntryRemovedListener<K, V>) listener).onRemoved(events);
        case EXPIRED -> ((CacheEntryExpiredListener<K, V>) listener).onExpired(events);
      }
    } catch (CacheEntryListenerException e) {
      throw e;
    } catch (Exception e) {
      throw new CacheEntryListenerException(e);
    }
  }
}
