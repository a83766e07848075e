package io.rankcache.jcache;

import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Lets the rest of a batch go on when one step fails, and then reports the first failure. */
final class FirstFailure {
  private @Nullable CacheException first;

  /** Runs a step and returns whether it succeeded. Catches only a {@code CacheException}. */
  boolean attempt(Runnable step) {
    try {
      step.run();
      return true;
    } catch (CacheException e) {
      if (first == null) {
        first = e;
      }
      return false;
    }
  }

  void rethrow() {
    if (first != null) {
      throw first;
    }
  }
}
