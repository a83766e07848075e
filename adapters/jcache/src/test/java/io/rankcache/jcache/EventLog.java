package io.rankcache.jcache;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import javax.cache.Cache;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;

/** Keeps each event as a line such as {@code UPDATED 1=b}. */
final class EventLog<K, V>
    implements CacheEntryCreatedListener<K, V>,
        CacheEntryUpdatedListener<K, V>,
        CacheEntryRemovedListener<K, V>,
        CacheEntryExpiredListener<K, V> {
  final BlockingQueue<String> lines = new LinkedBlockingQueue<>();

  static <K, V> EventLog<K, V> of(Cache<K, V> cache, boolean synchronous) {
    var log = new EventLog<K, V>();
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<K, V>(() -> log, null, true, synchronous));
    return log;
  }

  String next() throws InterruptedException {
    return lines.poll(20, TimeUnit.SECONDS);
  }

  @Override
  public void onCreated(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
    events.forEach(e -> lines.add(e.getEventType() + " " + e.getKey() + "=" + e.getValue()));
  }

  @Override
  public void onUpdated(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
    onCreated(events);
  }

  @Override
  public void onRemoved(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
    onCreated(events);
  }

  @Override
  public void onExpired(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
    onCreated(events);
  }
}
