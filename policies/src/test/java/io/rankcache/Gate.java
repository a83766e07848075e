package io.rankcache;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;

/** Holds a thread inside a loader or listener until the test opens it. */
final class Gate {
  private final CompletableFuture<Void> reached = new CompletableFuture<>();
  private final CompletableFuture<Void> opened = new CompletableFuture<>();

  <T> T pass(T value) {
    reached.complete(null);
    opened.join();
    return value;
  }

  /** Starts a task on its own thread, and returns once that is held here. */
  <T> Background<T> hold(Callable<T> task) {
    Background<T> background = Background.start(task);
    reached.join();
    return background;
  }

  void open() {
    opened.complete(null);
  }
}
