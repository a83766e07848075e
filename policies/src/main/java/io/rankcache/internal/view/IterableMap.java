package io.rankcache.internal.view;

import static java.util.Objects.requireNonNull;

import io.rankcache.internal.store.Node;
import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The collection views of a cache's map. They are weakly consistent, and iterating is not an access
 * for the policy or for expiry. Removal by value takes an entry only while it still has that value.
 */
abstract class IterableMap<K, V, S> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
  private final Set<K> keys = new Keys();
  private final Collection<V> values = new Values();
  private final Set<Entry<K, V>> entries = new Entries();

  /** Reads a key without any effect. */
  abstract @Nullable V peek(Object key);

  /** The nodes of the live entries, and of those whose future is unfinished, lazily. */
  abstract Stream<Node<K, S>> nodes();

  abstract @Nullable V valueOf(Node<K, S> node);

  /** Removes a key. It needs no value, so it waits for no future. */
  abstract boolean removeKey(Object key);

  /** Removes an entry even if its key was mutated. A non-null expected value must match. */
  abstract boolean removeNode(Node<K, S> node, @Nullable V expected);

  private record Found<K, V, S>(Node<K, S> node, V value) {}

  private Stream<Found<K, V, S>> entries() {
    return nodes().map(this::found).filter(Objects::nonNull);
  }

  private @Nullable Found<K, V, S> found(Node<K, S> node) {
    V value = valueOf(node);
    return value == null ? null : new Found<>(node, value);
  }

  @Override
  public final boolean containsKey(Object key) {
    return peek(key) != null;
  }

  @Override
  public final boolean containsValue(Object value) {
    requireNonNull(value);
    return entries().anyMatch(entry -> Objects.equals(value, entry.value()));
  }

  @Override
  public final Set<K> keySet() {
    return keys;
  }

  @Override
  public final Collection<V> values() {
    return values;
  }

  @Override
  public final Set<Entry<K, V>> entrySet() {
    return entries;
  }

  /** Also counts the visible entries, since the size includes expired and unfinished ones. */
  @Override
  public final boolean equals(@Nullable Object other) {
    return other == this
        || (super.equals(other)
            && other instanceof Map<?, ?> map
            && entries().count() == map.size());
  }

  @Override
  public final int hashCode() {
    return super.hashCode();
  }

  private abstract class View<E> extends AbstractCollection<E> {
    private final Function<Found<K, V, S>, E> element;

    View(Function<Found<K, V, S>, E> element) {
      this.element = element;
    }

    @Override
    public final int size() {
      return IterableMap.this.size();
    }

    @Override
    public final void clear() {
      IterableMap.this.clear();
    }

    @Override
    public final Iterator<E> iterator() {
      Iterator<Found<K, V, S>> source = entries().iterator();
      return new Iterator<>() {
        private @Nullable Node<K, S> last;

        @Override
        public boolean hasNext() {
          return source.hasNext();
        }

        @Override
        public E next() {
          Found<K, V, S> entry = source.next();
          last = entry.node();
          return element.apply(entry);
        }

        @Override
        public void remove() {
          if (last == null) {
            throw new IllegalStateException("remove must follow next");
          }
          removeNode(last, null);
          last = null;
        }
      };
    }

    @Override
    public final Spliterator<E> spliterator() {
      int distinct = this instanceof Set ? Spliterator.DISTINCT : 0;
      return Spliterators.spliterator(
          iterator(), size(), Spliterator.CONCURRENT | Spliterator.NONNULL | distinct);
    }

    @Override
    public final boolean containsAll(Collection<?> others) {
      return others == this || others.stream().allMatch(item -> item != null && contains(item));
    }

    @Override
    public boolean removeIf(Predicate<? super E> filter) {
      requireNonNull(filter);
      boolean changed = false;
      for (Iterator<Found<K, V, S>> source = entries().iterator(); source.hasNext(); ) {
        Found<K, V, S> entry = source.next();
        changed |= filter.test(element.apply(entry)) && removeEntry(entry);
      }
      return changed;
    }

    @Override
    public boolean removeAll(Collection<?> others) {
      return removeIf(others::contains);
    }

    @Override
    public final boolean retainAll(Collection<?> others) {
      return removeIf(Predicate.not(others::contains));
    }

    final boolean removeEntry(Found<K, V, S> entry) {
      return removeNode(entry.node(), entry.value());
    }
  }

  private abstract class SetView<E> extends View<E> implements Set<E> {
    SetView(Function<Found<K, V, S>, E> element) {
      super(element);
    }

    @Override
    public final boolean removeAll(Collection<?> others) {
      if (others instanceof Set && others.size() > size()) {
        return super.removeAll(others);
      }
      boolean changed = false;
      for (Object item : others) {
        changed |= item != null && remove(item);
      }
      return changed;
    }

    @Override
    public final boolean equals(@Nullable Object other) {
      return other == this
          || (other instanceof Set<?> set && set.size() == size() && containsAll(set));
    }

    @Override
    public final int hashCode() {
      return stream().mapToInt(Object::hashCode).sum();
    }
  }

  private final class Keys extends SetView<K> {
    Keys() {
      super(entry -> entry.node().key);
    }

    @Override
    public boolean contains(Object key) {
      return containsKey(key);
    }

    @Override
    public boolean remove(Object key) {
      return removeKey(key);
    }

    @Override
    public boolean removeIf(Predicate<? super K> filter) {
      requireNonNull(filter);
      boolean changed = false;
      for (Iterator<Node<K, S>> source = nodes().iterator(); source.hasNext(); ) {
        Node<K, S> node = source.next();
        changed |= filter.test(node.key) && removeNode(node, null);
      }
      return changed;
    }
  }

  private final class Values extends View<V> {
    Values() {
      super(Found::value);
    }

    @Override
    public boolean contains(Object value) {
      return containsValue(value);
    }

    @Override
    public boolean remove(@Nullable Object value) {
      return value != null
          && entries()
              .anyMatch(entry -> Objects.equals(value, entry.value()) && removeEntry(entry));
    }
  }

  private final class Entries extends SetView<Entry<K, V>> {
    Entries() {
      super(entry -> new WriteThroughEntry<>(IterableMap.this, entry.node().key, entry.value()));
    }

    @Override
    public boolean contains(@Nullable Object item) {
      return item instanceof Entry<?, ?> entry
          && entry.getKey() != null
          && entry.getValue() != null
          && Objects.equals(entry.getValue(), peek(entry.getKey()));
    }

    @Override
    public boolean remove(@Nullable Object item) {
      return item instanceof Entry<?, ?> entry
          && entry.getKey() != null
          && IterableMap.this.remove(entry.getKey(), entry.getValue());
    }
  }

  private static final class WriteThroughEntry<K, V> extends SimpleEntry<K, V> {
    private static final long serialVersionUID = 1;

    private final transient Map<K, V> map;

    WriteThroughEntry(Map<K, V> map, K key, V value) {
      super(key, value);
      this.map = map;
    }

    @Override
    public V setValue(V value) {
      map.put(getKey(), value);
      return super.setValue(value);
    }

    private Object writeReplace() {
      return new SimpleEntry<>(this);
    }
  }
}
