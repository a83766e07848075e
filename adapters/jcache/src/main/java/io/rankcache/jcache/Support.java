package io.rankcache.jcache;

import java.io.Closeable;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The provider's logger, and helpers for unwrapping and for closing users' objects. */
final class Support {
  static final Logger LOG = System.getLogger(Support.class.getPackageName());

  private Support() {}

  /** Returns the first candidate of that type. */
  static <T> T unwrap(Class<T> type, Object... candidates) {
    for (Object candidate : candidates) {
      if (type.isInstance(candidate)) {
        return type.cast(candidate);
      }
    }
    throw new IllegalArgumentException("cannot unwrap to " + type.getName());
  }

  /** Runs a step that calls a user's factory. If it throws, runs {@code undo} and rethrows. */
  static <T> T makeOrUndo(Supplier<T> step, Runnable undo) {
    try {
      return step.get();
    } catch (RuntimeException | Error e) {
      undo.run();
      throw e;
    }
  }

  /** Closes a user's loader, writer, listener, filter or expiry policy, if it can be closed. */
  static void close(@Nullable Object resource) {
    if (resource instanceof Closeable closeable) {
      try {
        closeable.close();
      } catch (IOException | RuntimeException e) {
        LOG.log(Level.WARNING, "Could not close " + resource.getClass().getName(), e);
      }
    }
  }
}
