package io.rankcache.internal.store;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;

/** What becomes of an exception from the user's code: it is passed on unchecked, or logged. */
public final class CallbackFailures {
  private CallbackFailures() {}

  /** Not a constant: a static initializer that overflowed the stack would disable this class. */
  static Logger logger() {
    return System.getLogger("io.rankcache");
  }

  /** Calls a loader, wrapping a checked exception in a {@link CompletionException}. */
  public static <T> T callUnchecked(Callable<T> loader) {
    try {
      return loader.call();
    } catch (Exception e) {
      throw unchecked(e);
    }
  }

  public static RuntimeException unchecked(Throwable failure) {
    if (failure instanceof Error error) {
      throw error;
    }
    keepInterrupt(failure);
    return failure instanceof RuntimeException runtime ? runtime : new CompletionException(failure);
  }

  /** Logs a failure that has no caller to go to. */
  public static void log(String culprit, Throwable failure) {
    keepInterrupt(failure);
    logger().log(Level.WARNING, culprit + " failed", failure);
  }

  /** Logs why a future failed, unless it was cancelled or timed out. */
  public static void logCompletion(String culprit, Throwable failure) {
    if (!(failure instanceof CancellationException || failure instanceof TimeoutException)) {
      logger().log(Level.WARNING, culprit + " failed", failure);
    }
  }

  private static void keepInterrupt(Throwable failure) {
    if (failure instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
  }
}
