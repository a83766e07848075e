package io.rankcache.trace.internal.keys;

/** Takes parsed requests, in order. */
@FunctionalInterface
public interface BatchConsumer {
  /** Takes a batch, which can be empty, and returns the next one to fill, which may be the same. */
  ParsedBatch exchange(ParsedBatch batch);

  /** The capacity that the first batch should have. */
  default int capacity() {
    return ParsedBatch.CAPACITY;
  }
}
