package io.rankcache.trace.internal;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.keys.ParsedBatch;
import io.rankcache.trace.internal.parse.SourceCounts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parsed events of a read's sources, as one sequence of batches. */
public interface BatchStream extends AutoCloseable {
  /** Starts to parse the sources, one after another or merged by time as the settings say. */
  static BatchStream open(List<Input> sources, ReadOptions settings) {
    return settings.mergesByTime() && sources.size() > 1
        ? new TimeMerge(sources, settings)
        : new ParserThread(sources, settings).start();
  }

  /** The next batch, valid until the next call, or null at the end. Rethrows a parser's failure. */
  @Nullable ParsedBatch next();

  /** The bytes read so far, before decompression. */
  long bytesRead();

  /** What each source held, once {@link #next} has returned null. */
  List<SourceCounts> sourceCounts();

  @Override
  void close();
}
