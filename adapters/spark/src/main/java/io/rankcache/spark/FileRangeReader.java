package io.rankcache.spark;

import io.rankcache.spark.internal.rdd.LazyIterator;
import io.rankcache.trace.ReadOptions;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * Parses one task's ranges into blocks. The readers push and Spark pulls, and a compressed file can
 * be of any length, so a second thread parses and hands over a block at a time.
 */
final class FileRangeReader {
  private static final int POLL_MILLIS = 10;

  private final BlockBuilder builder = new BlockBuilder();
  private final BlockingQueue<RequestBlock> handed = new SynchronousQueue<>();
  private final FutureTask<?> parsing;

  private FileRangeReader(List<PlacedRange> ranges, Configuration hadoop, ReadOptions settings) {
    parsing =
        new FutureTask<>(
            () -> {
              ranges.forEach(
                  range ->
                      builder.sourceEnded(range.read(hadoop, settings, builder, this::afterBatch)));
              handOver();
              return true;
            });
  }

  /** Must be called in a task, whose end also ends the parsing. */
  static Iterator<RequestBlock> blocks(
      List<PlacedRange> ranges, Configuration hadoop, ReadOptions settings) {
    FileRangeReader reader = new FileRangeReader(ranges, hadoop, settings);
    TaskCompletionListener stop = task -> reader.parsing.cancel(true);
    TaskContext.get().addTaskCompletionListener(stop);
    Thread thread = new Thread(reader.parsing, "rankcache-parser");
    thread.setDaemon(true);
    thread.start();
    return new LazyIterator<>(reader::next);
  }

  private void afterBatch() {
    if (parsing.isCancelled()) {
      throw new CancellationException();
    }
    if (builder.isFull()) {
      handOver();
    }
  }

  private void handOver() {
    try {
      handed.put(builder.take());
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  private @Nullable RequestBlock next() {
    try {
      while (!parsing.isDone()) {
        TaskContext.get().killTaskIfInterrupted();
        RequestBlock block = handed.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        if (block != null) {
          return block;
        }
      }
      parsing.get();
      return null;
    } catch (InterruptedException e) {
      throw interrupted();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException unchecked
          ? unchecked
          : new IllegalStateException(e);
    }
  }

  private static CancellationException interrupted() {
    Thread.currentThread().interrupt();
    return new CancellationException("the task was interrupted");
  }
}
