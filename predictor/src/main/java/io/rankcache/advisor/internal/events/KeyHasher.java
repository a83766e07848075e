package io.rankcache.advisor.internal.events;

import static io.rankcache.predictor.internal.simulation.Hashing.mix;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Hashes a key to 64 bits, equal for equal keys.
 *
 * <p>{@code hashCode} will not do where it can be avoided: {@code "Aa"} and {@code "BB"} share one,
 * and a 1000 by 1000 grid of {@code record Tile(int x, int y)} has only 32,000. So the types whose
 * equality is specified are hashed by their content.
 */
public final class KeyHasher {
  private static final long GOLDEN = 0x9E3779B97F4A7C15L;

  /** The fields that decide a class's equality, or none where that cannot be known. */
  private static final ClassValue<Field[]> COMPONENTS =
      new ClassValue<>() {
        @Override
        protected Field[] computeValue(Class<?> type) {
          return components(type);
        }
      };

  private final long seed;

  public KeyHasher(long seed) {
    this.seed = mix(seed + GOLDEN);
  }

  /** The key's hash, every bit of which is as good as random. */
  public long hash(@Nullable Object key) {
    return key instanceof Long number ? hashNumber(number) : absorb(seed, key);
  }

  /** Hashes a number. Distinct numbers never collide. */
  public long hashNumber(long number) {
    return mix(seed ^ number);
  }

  private static long absorb(long state, @Nullable Object part) {
    if (part == null) {
      return mix(state + GOLDEN);
    } else if (part instanceof String text) {
      return ofText(state, text);
    } else if (part instanceof Integer number) {
      return mix(state ^ number);
    } else if (part instanceof Long number) {
      return mix(state ^ number);
    } else if (part instanceof Double number) {
      return mix(state ^ Double.doubleToLongBits(number));
    } else if (part instanceof UUID id) {
      return mix(mix(state ^ id.getMostSignificantBits()) ^ id.getLeastSignificantBits());
    } else if (part instanceof Optional<?> optional) {
      return absorb(state, optional.orElse(null));
    } else if (part instanceof List<?> list) {
      return ofList(state, list);
    } else if (part instanceof Map.Entry<?, ?> entry) {
      return absorb(absorb(state, entry.getKey()), entry.getValue());
    }
    return part instanceof Record ? ofRecord(state, part) : mix(state ^ part.hashCode());
  }

  private static long ofText(long state, String text) {
    int length = text.length();
    long hash = state + length * GOLDEN;
    int i = 0;
    for (; i + 3 < length; i += 4) {
      hash ^=
          text.charAt(i)
              | (long) text.charAt(i + 1) << 16
              | (long) text.charAt(i + 2) << 32
              | (long) text.charAt(i + 3) << 48;
      hash *= GOLDEN;
      hash ^= hash >>> 29;
    }
    long tail = 0;
    for (; i < length; i++) {
      tail = tail << 16 | text.charAt(i);
    }
    return mix(hash * GOLDEN ^ tail);
  }

  private static long ofList(long state, List<?> list) {
    long hash = mix(state + list.size());
    for (Object element : list) {
      hash = absorb(hash, element);
    }
    return hash;
  }

  private static long ofRecord(long state, Object record) {
    Field[] fields = COMPONENTS.get(record.getClass());
    if (fields.length == 0) {
      return mix(state ^ record.hashCode());
    }
    // Records of two types are unequal even when their components agree.
    long hash = mix(state ^ record.getClass().getName().hashCode());
    try {
      for (Field field : fields) {
        hash = absorb(hash, field.get(record));
      }
    } catch (IllegalAccessException e) {
      throw new IllegalStateException("a field that was opened has closed", e);
    }
    return hash;
  }

  private static Field[] components(Class<?> type) {
    try {
      // A record's generated equals is final. A custom one may ignore a component.
      if (!Modifier.isFinal(type.getMethod("equals", Object.class).getModifiers())) {
        return new Field[0];
      }
      RecordComponent[] components = type.getRecordComponents();
      Field[] fields = new Field[components.length];
      for (int i = 0; i < fields.length; i++) {
        fields[i] = type.getDeclaredField(components[i].getName());
        if (!fields[i].trySetAccessible()) {
          return new Field[0];
        }
      }
      return fields;
    } catch (ReflectiveOperationException e) {
      return new Field[0];
    }
  }
}
