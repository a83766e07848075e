package io.rankcache.network;

import org.jspecify.annotations.Nullable;

/** The requests that one leaf receives. */
interface Feed {

  /** A stretch of time, in microseconds. */
  record Span(long first, long last) {
    Span joined(Span other) {
      return new Span(Math.min(first, other.first), Math.max(last, other.last));
    }
  }

  /** The tree's numbers for the leaf's objects. The array is lent. */
  int[] objects();

  /** The objects' rates, in a unit that all leaves share. The array is lent. */
  double[] rates();

  boolean hasSizes();

  default boolean hasWrites() {
    return false;
  }

  long requests();

  /**
   * Starts at the first request; every cursor gives the same ones.
   *
   * @param span the time that all leaves cover, or null to use each request's position as its time,
   *     so that the leaves take turns
   */
  Cursor cursor(@Nullable Span span);
}
