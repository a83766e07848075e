package io.rankcache.internal.events;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Passes each event to all of a cache's write listeners. With none, it allocates nothing. */
public final class WriteListeners<K> implements WriteListener<K> {
  private final List<WriteListener<? super K>> listeners = new CopyOnWriteArrayList<>();
  private final Consumer<Throwable> onFailure;

  /** Starts with no listener. What one throws goes to {@code onFailure}. */
  public WriteListeners(Consumer<Throwable> onFailure) {
    this.onFailure = onFailure;
  }

  public void add(WriteListener<? super K> listener) {
    listeners.add(requireNonNull(listener));
  }

  public void remove(WriteListener<? super K> listener) {
    listeners.remove(listener);
  }

  @Override
  public void onStore(K key, int weight, long lifetimeNanos) {
    if (!listeners.isEmpty()) {
      tell(listener -> listener.onStore(key, weight, lifetimeNanos));
    }
  }

  @Override
  public void onInvalidate(K key) {
    if (!listeners.isEmpty()) {
      tell(listener -> listener.onInvalidate(key));
    }
  }

  @Override
  public void onClear() {
    tell(WriteListener::onClear);
  }

  @Override
  public void onLifetime(K key, long lifetimeNanos) {
    if (!listeners.isEmpty()) {
      tell(listener -> listener.onLifetime(key, lifetimeNanos));
    }
  }

  private void tell(Consumer<WriteListener<? super K>> event) {
    for (WriteListener<? super K> listener : listeners) {
      try {
        event.accept(listener);
      } catch (Throwable failure) {
        onFailure.accept(failure);
      }
    }
  }
}
