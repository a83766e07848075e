package io.rankcache.spark;

import io.rankcache.spark.internal.rdd.LazyIterator;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.parse.Emitter;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Queue;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Makes blocks of events that need no parsing, numbered and sampled as a file's are. */
final class RowConverter {
  private final BlockBuilder builder = new BlockBuilder();
  private final Emitter out;

  /** The details of the events that the emitter has yet to pass on, if they were given any. */
  private final Queue<EventDetail> details = new ArrayDeque<>();

  private boolean ended;

  private RowConverter(String name, ReadOptions settings) {
    out =
        new Emitter(
            name,
            settings,
            batch -> {
              builder.add(
                  batch, index -> details.isEmpty() ? EventDetail.PLAIN_READ : details.remove());
              return batch;
            });
  }

  /**
   * The blocks of one partition.
   *
   * @param reading makes one call of {@link #request}, {@link #event} or {@link #skip} for a row
   */
  static <T> Iterator<RequestBlock> blocks(
      String name, ReadOptions settings, Iterator<T> rows, BiConsumer<T, RowConverter> reading) {
    RowConverter converter = new RowConverter(name, settings);
    return new LazyIterator<>(() -> converter.next(rows, reading));
  }

  void request(byte[] key, long time, long evidence) {
    out.request(Arrays.copyOf(key, key.length + Bytes.PAD), 0, key.length, time, evidence);
  }

  /** Adds an event of any kind. Such events cannot be sampled, nor mixed with {@link #request}. */
  void event(byte[] key, long time, long evidence, EventDetail detail) {
    request(key, time, evidence);
    details.add(detail);
  }

  void skip() {
    out.skipped();
  }

  private <T> @Nullable RequestBlock next(Iterator<T> rows, BiConsumer<T, RowConverter> reading) {
    if (ended) {
      return null;
    }
    while (!builder.isFull() && rows.hasNext()) {
      out.nextLine();
      reading.accept(rows.next(), this);
    }
    if (!rows.hasNext()) {
      ended = true;
      out.flush();
      builder.sourceEnded(out.counts());
    }
    return builder.take();
  }
}
