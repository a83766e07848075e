package io.rankcache.spring;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.util.ReflectionUtils;

/**
 * Lets the advisor tell apart the {@code SimpleKey}s of methods with several arguments. Their hash
 * codes often collide, as for (0, 31) and (1, 0), and collisions make the advisor withhold advice.
 */
final class SimpleKeys {
  /** This field of SimpleKey is private, but is in its serialized form, so unlikely to change. */
  private static final @Nullable Field ARGUMENTS =
      ReflectionUtils.findField(SimpleKey.class, "params", Object[].class);

  private static final boolean READABLE = ARGUMENTS != null && ARGUMENTS.trySetAccessible();

  private SimpleKeys() {}

  /** The key's arguments as a list, which the advisor hashes by content, or else the key itself. */
  static Object identity(Object key) {
    if (!READABLE || !(key instanceof SimpleKey)) {
      return key;
    }
    var arguments =
        (Object[]) requireNonNull(ReflectionUtils.getField(requireNonNull(ARGUMENTS), key));
    for (Object argument : arguments) {
      if (argument != null && argument.getClass().isArray()) {
        return key; // The key compares arrays by content, and a list would not.
      }
    }
    return Arrays.asList(arguments);
  }
}
