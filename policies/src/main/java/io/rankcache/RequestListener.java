package io.rankcache;

/**
 * Sees the requests of a live cache; see {@link CacheInspector#addRequestListener}.
 *
 * @param <K> the type of the keys
 */
@FunctionalInterface
public interface RequestListener<K> {

  /**
   * Called on the requesting thread, once for each hit or miss that statistics would count, whether
   * or not they are recorded, and for each {@code asMap().get}, which they leave out. A miss is
   * reported before its load. Calls from different threads overlap. The method should be quick and
   * must not use the cache; what it throws is logged.
   */
  void onRequest(K key, boolean hit);
}
