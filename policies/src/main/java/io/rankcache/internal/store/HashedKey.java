package io.rankcache.internal.store;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A key with the hash that it had when it came in. The maps of running loads and refreshes use it,
 * so that their entries can be removed even if the key has been mutated.
 */
public record HashedKey<K>(K key, int hash) {
  /**
   * For a class, the widest class whose instances its own can be compared with. That is the class
   * or superclass {@code C} that implements {@code Comparable<C>}, or an interface that extends it
   * as {@code Path} does. Two implementations of such an interface may refuse to be compared.
   */
  private static final ClassValue<Optional<Class<?>>> COMPARABLE_AS =
      new ClassValue<>() {
        @Override
        protected Optional<Class<?>> computeValue(Class<?> type) {
          for (Type implemented : type.getGenericInterfaces()) {
            if (implemented instanceof ParameterizedType generic
                && generic.getRawType() == Comparable.class
                && generic.getActualTypeArguments()[0] == type) {
              return Optional.of(type);
            }
          }
          Class<?> parent = type.getSuperclass();
          if (parent != null && get(parent).isPresent()) {
            return get(parent);
          }
          return Arrays.stream(type.getInterfaces()).anyMatch(each -> get(each).isPresent())
              ? Optional.of(type)
              : Optional.empty();
        }
      };

  public static <K> HashedKey<K> of(K key) {
    return new HashedKey<>(key, NodeTable.hash(key));
  }

  /**
   * Orders keys by hash, then by the class as which they are comparable, and then by {@code
   * compareTo}. Unequal keys may tie.
   */
  @SuppressWarnings("unchecked") // both are instances of one comparable class
  static int compare(Object key, int hash, Object other, int otherHash) {
    if (hash != otherHash) {
      return Integer.compare(hash, otherHash);
    }
    Class<?> type = comparableAs(key);
    Class<?> otherType = comparableAs(other);
    if (type != otherType) {
      int byName = type.getName().compareTo(otherType.getName());
      return byName != 0 ? byName : Integer.compare(type.hashCode(), otherType.hashCode());
    }
    return type == Object.class ? 0 : ((Comparable<Object>) key).compareTo(other);
  }

  /** The class as which a key is comparable, or {@code Object} if it is not. */
  static Class<?> comparableAs(Object key) {
    return COMPARABLE_AS.get(key.getClass()).orElse(Object.class);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof HashedKey<?> that && hash == that.hash && Objects.equals(key, that.key);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
