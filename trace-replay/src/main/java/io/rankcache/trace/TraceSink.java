package io.rankcache.trace;

import org.jspecify.annotations.Nullable;

/** Receives a trace's requests in order, one call at a time, on the thread that reads it. */
@FunctionalInterface
public interface TraceSink {
  /**
   * Takes a batch of requests. The arrays are reused after the call, so copy what you keep.
   *
   * @param ids the objects, numbered from 0 in order of first appearance
   * @param micros each request's time in microseconds; null if times are not wanted or not logged
   * @param count how many elements of the arrays are in use
   */
  void accept(int[] ids, long @Nullable [] micros, int count);
}
