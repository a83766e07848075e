package io.rankcache.trace;

/**
 * What a trace's writes and deletes do to a cache. In an access log a POST, PUT or PATCH that
 * succeeded is a write to its URL, and DELETE, PURGE and BAN are deletes.
 */
public enum Writes {
  /** Writes and deletes are filtered out. */
  IGNORE,
  /** A write or a delete removes the key. */
  INVALIDATE,
  /** A write stores the key and restarts its lifetime, and a delete removes it. */
  STORE
}
