package io.rankcache.predictor;

import java.util.Arrays;

/**
 * A sequence of requests that can be read any number of times, by several threads at once. Each
 * request is the number of an object, from 0 to {@code objects() - 1}.
 */
public interface Requests {

  /** Receives a sequence in batches. */
  @FunctionalInterface
  interface Sink {
    /**
     * Takes the first {@code count} of {@code ids}. The array is only lent, and only to be read.
     */
    void accept(int[] ids, int count);
  }

  /** The number of requests. */
  long length();

  /** One more than the largest object number. */
  int objects();

  /** Passes every request to the sink, in order, on the calling thread. */
  void scan(Sink sink);

  /**
   * A copy of a sequence in memory.
   *
   * @throws IllegalArgumentException if an object number is negative
   */
  static Requests of(int... ids) {
    int[] copy = ids.clone();
    if (Arrays.stream(copy).anyMatch(id -> id < 0)) {
      throw new IllegalArgumentException("objects are numbered from 0");
    }
    int objects = Math.addExact(Arrays.stream(copy).max().orElse(-1), 1);
    return new Requests() {
      @Override
      public long length() {
        return copy.length;
      }

      @Override
      public int objects() {
        return objects;
      }

      @Override
      public void scan(Sink sink) {
        sink.accept(copy, copy.length);
      }
    };
  }
}
