package io.rankcache.jcache;

import static java.util.Objects.requireNonNull;

import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.MutableEntry;
import org.jspecify.annotations.Nullable;

/** The entry that a processor sees. Only the net effect of its calls reaches the cache. */
final class ProcessedEntry<K, V> implements MutableEntry<K, V> {
  private enum Effect {
    NONE,
    READ,
    LOAD,
    SET,
    REMOVE
  }

  private final K key;
  private final Entries<K, V> entries;
  private final Entries<K, V>.Locked entry;
  private final Backend<K, V> backend;
  private Effect effect = Effect.NONE;
  private @Nullable V value;
  private boolean mayLoad;

  /** Whether remove() must reach the writer: not if it only undoes setValue on an absent key. */
  private boolean deletable;

  ProcessedEntry(K key, Entries<K, V> entries, Entries<K, V>.Locked entry) {
    this.key = key;
    this.entries = entries;
    this.entry = entry;
    this.backend = entries.backend();
    this.mayLoad = backend.readsThrough();
    this.deletable = entry.exists();
  }

  @Override
  public K getKey() {
    return key;
  }

  @Override
  public boolean exists() {
    return effect == Effect.NONE ? entry.exists() : value != null;
  }

  @Override
  public @Nullable V getValue() {
    if (effect == Effect.NONE && entry.exists()) {
      value = entry.value();
      effect = Effect.READ;
    } else if (effect == Effect.NONE && mayLoad) {
      value = backend.load(key);
      mayLoad = false;
      if (value != null) {
        effect = Effect.LOAD;
        deletable = true;
      }
    }
    return value;
  }

  @Override
  public void setValue(V value) {
    entries.requireValue(value);
    this.value = value;
    effect = Effect.SET;
    mayLoad = false;
  }

  @Override
  public void remove() {
    deletable |= effect != Effect.SET;
    effect = deletable ? Effect.REMOVE : Effect.NONE;
    value = null;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Support.unwrap(type, this);
  }

  /** Runs the processor and, unless it throws, applies what it did. */
  <T> @Nullable T process(EntryProcessor<K, V, T> processor, Object[] arguments) {
    entry.lookUp();
    T result;
    try {
      result = processor.process(this, arguments);
    } catch (EntryProcessorException e) {
      throw e;
    } catch (Exception e) {
      throw new EntryProcessorException(e);
    }
    commit();
    return result;
  }

  private void commit() {
    switch (effect) {
      case NONE -> {}
      case READ -> entry.access();
      case LOAD -> entry.putLoaded(entries.prepare(key, requireNonNull(value)));
      case SET -> entry.put(entries.prepare(key, requireNonNull(value)));
      case REMOVE -> entry.remove();
    }
  }
}
