package io.rankcache.jcache;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Set;
import java.util.UUID;
import javax.cache.CacheException;

/**
 * Implements store-by-value: serializes a value on each write and deserializes it on each read.
 * Immutable types, and everything in a cache that stores by reference, are kept as they are.
 */
final class Copier {
  private static final Set<Class<?>> IMMUTABLE =
      Set.of(
          String.class,
          Boolean.class,
          Character.class,
          Byte.class,
          Short.class,
          Integer.class,
          Long.class,
          Float.class,
          Double.class,
          BigInteger.class,
          BigDecimal.class,
          UUID.class,
          Instant.class,
          LocalDate.class);

  private static final class Serialized {
    final byte[] bytes;

    Serialized(byte[] bytes) {
      this.bytes = bytes;
    }
  }

  private final boolean byValue;
  private final ClassLoader classLoader;

  Copier(boolean byValue, ClassLoader classLoader) {
    this.byValue = byValue;
    this.classLoader = classLoader;
  }

  /** Returns the object as the cache keeps it, safe from the caller's later changes to it. */
  Object pack(Object object) {
    if (!byValue || IMMUTABLE.contains(object.getClass()) || object instanceof Enum) {
      return object;
    }
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(object);
    } catch (IOException e) {
      throw new CacheException(
          "cannot store a "
              + object.getClass().getName()
              + " by value ("
              + e
              + "); make it Serializable, or store by reference",
          e);
    }
    return new Serialized(bytes.toByteArray());
  }

  Object unpack(Object packed) {
    if (!(packed instanceof Serialized serialized)) {
      return packed;
    }
    try (var in = new Input(serialized.bytes)) {
      return in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new CacheException(
          "cannot copy a stored object ("
              + e
              + "); check the manager's class loader, or store by reference",
          e);
    }
  }

  @SuppressWarnings("unchecked") // A copy has the type of its original.
  <T> T copy(T object) {
    return (T) unpack(pack(object));
  }

  /** Reads only what {@link #pack} wrote, and finds classes through the manager's loader first. */
  private final class Input extends ObjectInputStream {
    Input(byte[] bytes) throws IOException {
      super(new ByteArrayInputStream(bytes));
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass description)
        throws IOException, ClassNotFoundException {
      try {
        return Class.forName(description.getName(), false, classLoader);
      } catch (ClassNotFoundException e) {
        return super.resolveClass(description);
      }
    }
  }
}
