package io.rankcache.advisor;

import io.rankcache.advisor.internal.events.KeyHasher;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Hashes keys by {@code hashCode} for as long as that tells them apart, and then by content, which
 * costs a string several times as much as the read itself.
 *
 * <p>To find out, it follows a fair sample of the hash codes, the least in each bucket, and
 * compares the contents of the keys that have them. Collisions that matter show early, so few reads
 * are logged under the old hashes. Threads race here harmlessly: a lost update only delays the
 * change.
 */
final class Fingerprints {
  private static final int BUCKETS = 128;
  private static final int COLLISIONS_TOLERATED = 3;

  private final KeyHasher hasher = new KeyHasher(0);
  private final @Nullable Function<Object, ?> identity;

  /** A hash code's rank, above 32 bits of the content of the first key that had it. */
  private final long[] followed = new long[BUCKETS];

  private int lastCollider;
  private int collisions;

  Fingerprints(@Nullable Function<Object, ?> identity) {
    this.identity = identity;
    Arrays.fill(followed, Long.MAX_VALUE);
  }

  long of(Object key) {
    return identity == null && key instanceof Integer number
        ? hasher.hashNumber(number)
        : ofOther(key);
  }

  long ofContent(Object key) {
    return hasher.hash(identity == null ? key : identity.apply(key));
  }

  private long ofOther(Object key) {
    if (identity != null || collisions > COLLISIONS_TOLERATED || key instanceof Long) {
      return ofContent(key);
    }
    long hash = hasher.hashNumber(key.hashCode());
    int bucket = (int) hash & (BUCKETS - 1);
    if (hash >>> 33 <= followed[bucket] >>> 32) {
      follow(bucket, hash >>> 33, (int) ofContent(key));
    }
    return hash;
  }

  private void follow(int bucket, long rank, int content) {
    long known = followed[bucket];
    if (rank < known >>> 32) {
      followed[bucket] = rank << 32 | Integer.toUnsignedLong(content);
    } else if (content != (int) known && content != lastCollider) {
      lastCollider = content;
      collisions++;
    }
  }
}
