package io.rankcache.internal.loading;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How deep one thread is in loads and computations that call each other.
 *
 * <p>If the stack ran out inside the cache's own code, a key could stay locked for ever. So deep
 * recursion is made to overflow here, where nothing is half done, and with room left to clean up.
 */
public final class Nesting {
  private static final int SHALLOW = 32;
  private static final int LEVELS_PER_PROBE = 8;

  /**
   * Some 80 KB of stack once compiled, and more until then. The clean-up may be the first to load a
   * class, link a lambda or start the logger, each of which takes tens of kilobytes.
   */
  private static final int PROBE_FRAMES = 1024;

  /** An array, since a class of ours would keep its class loader alive in a pool's threads. */
  private static final ThreadLocal<int[]> DEPTH = ThreadLocal.withInitial(() -> new int[1]);

  private Nesting() {}

  /**
   * Calls a function of the user's, one level deeper.
   *
   * @throws StackOverflowError if little of the stack is left
   */
  public static <T, R extends @Nullable Object> R apply(
      Function<? super T, ? extends R> function, T argument) {
    int[] depth = DEPTH.get();
    if (depth[0] >= SHALLOW && depth[0] % LEVELS_PER_PROBE == 0) {
      probe(PROBE_FRAMES, 1, 2, 3, 4, 5, 6);
    }
    depth[0]++;
    try {
      return function.apply(argument);
    } finally {
      depth[0]--;
    }
  }

  /** Uses up stack. The arguments are read after the call, so each frame must hold them. */
  private static long probe(int frames, long a, long b, long c, long d, long e, long f) {
    return frames == 0 ? 0 : (((probe(frames - 1, b, c, d, e, f, a) + a) * b + c) * d + e) * f;
  }
}
