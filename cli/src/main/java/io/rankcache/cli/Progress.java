package io.rankcache.cli;

import io.rankcache.trace.ReadOptions;
import java.time.Duration;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** One line of progress on a terminal, which appears only once the work has proved slow. */
final class Progress implements AutoCloseable {
  private static final long PATIENCE_NANOS = Duration.ofMillis(500).toNanos();
  private static final int WIDTH = 78;

  private final Console console;
  private final long started = System.nanoTime();

  private @Nullable ProgressBar bar;
  private boolean closed;

  Progress(Console console) {
    this.console = console;
  }

  ReadOptions.Progress reading() {
    return (done, total) -> show("Reading", " MiB", 1 << 20, done, total);
  }

  ReadOptions.Progress replaying() {
    return (done, total) -> show("Replaying", " million", 1_000_000, done, total);
  }

  private synchronized void show(String task, String unit, long unitSize, long done, long total) {
    if (!console.interactive() || closed || System.nanoTime() - started < PATIENCE_NANOS) {
      return;
    }
    if (bar == null || !bar.getTaskName().equals(task)) {
      erase();
      bar =
          new ProgressBarBuilder()
              .setTaskName(task)
              .setInitialMax(total)
              .startsFrom(done, Duration.ZERO)
              .setUnit(unit, unitSize)
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(200)
              .setConsumer(
                  new DelegatingProgressBarConsumer(
                      line -> console.err().print("\r" + line), WIDTH))
              .build();
    }
    bar.stepTo(done);
  }

  @Override
  public synchronized void close() {
    closed = true;
    erase();
  }

  private void erase() {
    if (bar != null) {
      bar.close();
      console.err().print("\r" + " ".repeat(WIDTH) + "\r");
      bar = null;
    }
  }
}
