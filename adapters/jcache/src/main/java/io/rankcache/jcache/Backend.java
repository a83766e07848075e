package io.rankcache.jcache;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.Collection;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import org.jspecify.annotations.Nullable;

/** Calls the user's loader and writer, and wraps their failures in JCache's exception types. */
final class Backend<K, V> {
  private final @Nullable CacheLoader<K, V> loader;
  private final @Nullable CacheWriter<K, V> writer;
  private final boolean readThrough;

  @SuppressWarnings("unchecked") // A writer of supertypes can write these entries.
  Backend(CompleteConfiguration<K, V> configuration) {
    var loaders = configuration.getCacheLoaderFactory();
    var writers = configuration.isWriteThrough() ? configuration.getCacheWriterFactory() : null;
    CacheLoader<K, V> made = loaders == null ? null : loaders.create();
    loader = made;
    writer =
        writers == null
            ? null
            : (CacheWriter<K, V>) Support.makeOrUndo(writers::create, () -> Support.close(made));
    readThrough = loader != null && configuration.isReadThrough();
  }

  boolean canLoad() {
    return loader != null;
  }

  boolean readsThrough() {
    return readThrough;
  }

  boolean writesThrough() {
    return writer != null;
  }

  @Nullable V load(K key) {
    return loading(loader -> loader.load(key));
  }

  Map<K, V> loadAll(Collection<K> keys) {
    return keys.isEmpty()
        ? Map.of()
        : requireNonNullElse(loading(loader -> loader.loadAll(keys)), Map.of());
  }

  void write(K key, V value) {
    writing(writer -> writer.write(new JCacheEntry<>(key, value)));
  }

  void delete(K key) {
    writing(writer -> writer.delete(key));
  }

  /** If this throws, the collection holds the entries that were not written. */
  void writeAll(Collection<Cache.Entry<? extends K, ? extends V>> entries) {
    writing(writer -> writer.writeAll(entries));
  }

  /** If this throws, the collection holds the keys that were not deleted. */
  void deleteAll(Collection<K> keys) {
    writing(writer -> writer.deleteAll(keys));
  }

  void close() {
    Support.close(loader);
    Support.close(writer);
  }

  private <R> @Nullable R loading(Function<CacheLoader<K, V>, @Nullable R> call) {
    try {
      return call.apply(requireNonNull(loader));
    } catch (CacheLoaderException e) {
      throw e;
    } catch (Exception e) {
      throw new CacheLoaderException(e);
    }
  }

  private void writing(Consumer<CacheWriter<K, V>> call) {
    try {
      if (writer != null) {
        call.accept(writer);
      }
    } catch (CacheWriterException e) {
      throw e;
    } catch (Exception e) {
      throw new CacheWriterException(e);
    }
  }
}
