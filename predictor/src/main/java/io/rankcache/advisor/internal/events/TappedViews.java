package io.rankcache.advisor.internal.events;

import static java.util.Objects.requireNonNull;

import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Map.Entry;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The keys, values and entries of a wrapped map. They read from the map itself, and write through
 * its wrapper, so that a removal such as {@code keySet().removeIf} is reported.
 */
record TappedViews<K, V>(TappedMap<K, V> wrapper, Map<K, V> map) {
  Set<K> keys() {
    return new SetView<>(map.keySet(), Entry::getKey) {
      @Override
      public boolean remove(Object key) {
        return wrapper.remove(key) != null;
      }
    };
  }

  Set<Entry<K, V>> entries() {
    return new SetView<>(map.entrySet(), this::writingThrough) {
      @Override
      public boolean remove(Object other) {
        return other instanceof Entry<?, ?> entry
            && entry.getKey() != null
            && wrapper.remove(entry.getKey(), entry.getValue());
      }

      @Override
      public boolean removeIf(Predicate<? super Entry<K, V>> filter) {
        return removeUnchanged(this, filter);
      }
    };
  }

  Collection<V> values() {
    return new AbstractCollection<>() {
      @Override
      public Iterator<V> iterator() {
        return iterate(Entry::getValue);
      }

      @Override
      public Spliterator<V> spliterator() {
        return map.values().spliterator();
      }

      @Override
      public int size() {
        return map.size();
      }

      @Override
      public boolean contains(Object value) {
        return map.containsValue(value);
      }

      @Override
      public boolean removeIf(Predicate<? super V> filter) {
        requireNonNull(filter);
        return removeUnchanged(map.entrySet(), entry -> filter.test(entry.getValue()));
      }

      @Override
      public void clear() {
        wrapper.clear();
      }
    };
  }

  /** Removes the matching entries, except any whose value was replaced after the filter saw it. */
  private boolean removeUnchanged(
      Iterable<Entry<K, V>> entries, Predicate<? super Entry<K, V>> filter) {
    requireNonNull(filter);
    boolean removed = false;
    for (Entry<K, V> entry : entries) {
      removed |= filter.test(entry) && wrapper.remove(entry.getKey(), entry.getValue());
    }
    return removed;
  }

  @SuppressWarnings("serial") // Never serialized.
  private Entry<K, V> writingThrough(Entry<K, V> entry) {
    return new AbstractMap.SimpleEntry<>(entry) {
      @Override
      public V setValue(V value) {
        wrapper.put(getKey(), value);
        return super.setValue(value);
      }
    };
  }

  private <E> Iterator<E> iterate(Function<Entry<K, V>, E> element) {
    Iterator<Entry<K, V>> entries = map.entrySet().iterator();
    return new Iterator<>() {
      private @Nullable K last;

      @Override
      public boolean hasNext() {
        return entries.hasNext();
      }

      @Override
      public E next() {
        Entry<K, V> entry = entries.next();
        last = entry.getKey();
        return element.apply(entry);
      }

      @Override
      public void remove() {
        if (last == null) {
          throw new IllegalStateException("next has not given an element to remove");
        }
        wrapper.remove(last);
        last = null;
      }
    };
  }

  private abstract class SetView<E> extends AbstractSet<E> {
    private final Set<E> original;
    private final Function<Entry<K, V>, E> element;

    SetView(Set<E> original, Function<Entry<K, V>, E> element) {
      this.original = original;
      this.element = element;
    }

    @Override
    public Iterator<E> iterator() {
      return iterate(element);
    }

    /** Not sized, since the cache can change meanwhile. */
    @Override
    public Spliterator<E> spliterator() {
      return Spliterators.spliteratorUnknownSize(
          iterator(), Spliterator.CONCURRENT | Spliterator.DISTINCT | Spliterator.NONNULL);
    }

    @Override
    public int size() {
      return original.size();
    }

    @Override
    public boolean contains(Object other) {
      return original.contains(other);
    }

    @Override
    public void clear() {
      wrapper.clear();
    }
  }
}
