package io.rankcache.spark;

import io.rankcache.trace.TraceException;
import java.util.function.Supplier;

/** Brings an executor's complaint about the input to the caller, out of Spark's wrapping. */
final class Jobs {
  private Jobs() {}

  static <T> T run(Supplier<T> job) {
    try {
      return job.get();
    } catch (Exception failure) {
      // Spark's own exception is a checked one that Scala throws undeclared.
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        if (cause instanceof TraceException unusable) {
          throw unusable;
        }
      }
      throw failure;
    }
  }
}
