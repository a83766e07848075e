package io.rankcache.replay.internal;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;

/** The threads of one study. A task's failure is thrown, as it is, to whoever waits for it. */
public final class Workers implements AutoCloseable {
  /** A generous figure for the heap that one simulated cache takes for each object. */
  private static final long BYTES_PER_OBJECT = 32;

  private final ExecutorService pool;

  /** Uses a thread for each core, or fewer if their caches would take over a third of the heap. */
  public Workers(long objects) {
    Runtime runtime = Runtime.getRuntime();
    long affordable = runtime.maxMemory() / 3 / (BYTES_PER_OBJECT * Math.max(1, objects));
    pool =
        Executors.newFixedThreadPool(
            (int) Math.max(1, Math.min(affordable, runtime.availableProcessors())),
            task -> {
              Thread thread = new Thread(task, "rankcache-replay");
              thread.setDaemon(true);
              return thread;
            });
  }

  public <T, R> List<Future<R>> start(List<T> inputs, Function<T, R> work) {
    return inputs.stream().map(input -> pool.submit(() -> work.apply(input))).toList();
  }

  public static <R> List<R> await(List<Future<R>> tasks) {
    return tasks.stream().map(Workers::await).toList();
  }

  private static <R> R await(Future<R> task) {
    try {
      return task.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the replay was interrupted");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RuntimeException unchecked) {
        throw unchecked;
      }
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw new IllegalStateException(e.getCause());
    }
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
