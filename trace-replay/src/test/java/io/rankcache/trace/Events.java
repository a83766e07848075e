package io.rankcache.trace;

import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.trace.internal.EventSink;
import io.rankcache.trace.internal.ReadCounts;
import java.util.List;
import java.util.function.Consumer;

/** Gives a test every column of a read. */
public record Events(Consumer<RequestBatch> sink) implements EventSink {
  public static Workload read(
      List<TraceSource> sources, ReadOptions options, Consumer<RequestBatch> sink) {
    return TraceReader.read(sources, options, new Events(sink));
  }

  @Override
  public void events(RequestBatch batch) {
    sink.accept(batch);
  }

  @Override
  public void end(ReadCounts counts) {}
}
