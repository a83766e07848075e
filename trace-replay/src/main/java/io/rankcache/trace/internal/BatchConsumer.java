package io.rankcache.trace.internal;

/** Takes parsed requests, in order. */
@FunctionalInterface
public interface BatchConsumer {
  /** Takes a batch, which can be empty, and returns one to fill next: the same, once it is read. */
  RequestBatch exchange(RequestBatch batch);
}
