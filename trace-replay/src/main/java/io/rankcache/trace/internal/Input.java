package io.rankcache.trace.internal;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.io.InputFiles;
import io.rankcache.trace.internal.keys.BatchConsumer;
import io.rankcache.trace.internal.keys.ParsedBatch;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.SourceCounts;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A source of bytes to parse.
 *
 * @param length in bytes; -1 for a pipe or a stream, which can be opened only once
 */
public record Input(String name, long length, Supplier<InputStream> opener) {
  /**
   * A file or a named pipe.
   *
   * @throws TraceException if it cannot be read
   */
  public static Input of(Path file) {
    return new Input(file.toString(), InputFiles.length(file), () -> InputFiles.open(file));
  }

  InputStream open() {
    return opener.get();
  }

  /** Parses a file up to its first request, and passes the events so far to the consumer. */
  SourceCounts peek(ReadOptions settings, Consumer<ParsedBatch> events) {
    return TraceScanner.scan(
        open(),
        new Emitter(
            name,
            settings.withSample(1, 0).withLimit(1),
            new BatchConsumer() {
              @Override
              public ParsedBatch exchange(ParsedBatch batch) {
                events.accept(batch);
                return batch;
              }

              @Override
              public int capacity() {
                return 64;
              }
            }));
  }
}
