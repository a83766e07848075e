package io.rankcache.trace.internal;

import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.trace.TraceSink;
import org.jspecify.annotations.Nullable;

/** A sink to which {@code TraceReader} gives every column of a trace, and any writes that apply. */
public interface EventSink extends TraceSink {
  /** Takes a batch, valid only during the call. A column may be null in only some batches. */
  void events(RequestBatch batch);

  /** Called after the last batch of a read that succeeds. */
  void end(ReadCounts counts);

  @Override
  default void accept(int[] ids, long @Nullable [] micros, int count) {
    events(RequestBatch.of(ids, count).withTimes(micros));
  }
}
