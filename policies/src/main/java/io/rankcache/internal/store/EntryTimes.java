package io.rankcache.internal.store;

import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.Ticker;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Records when entries were written and read, and says when they expire or are due for a refresh.
 * Times are only ever subtracted, as a ticker may wrap around.
 */
public final class EntryTimes<K, V> {
  /** In place of a lifetime: let the cache's {@link Expiry} decide. */
  public static final long BY_EXPIRY = -1;

  /** About 146 years, so that the difference of two deadlines cannot overflow. */
  private static final long LONGEST = Long.MAX_VALUE >> 1;

  /** Shifting nanoseconds right by this many bits gives roughly seconds. */
  private static final int SECOND_BITS = 30;

  public volatile long afterWrite;
  public volatile long afterAccess;
  public volatile long refreshAfter;

  private final Ticker ticker;
  private final @Nullable Expiry<? super K, ? super V> expiry;

  /** The times from which this cache's entries expire. */
  final List<Basis> bases = new ArrayList<>();

  /** A time from which an entry expires. */
  public enum Basis {
    /** The last write, under {@code expireAfterWrite}. */
    WRITE,
    /** The last read or write, under {@code expireAfterAccess}. */
    ACCESS,
    /** The entry's own deadline, under {@code expireAfter}. */
    DEADLINE;

    long timeOf(Node<?, ?> node) {
      return this == WRITE ? ((Node.Timed<?, ?>) node).writeTime : touched(node).time;
    }
  }

  EntryTimes(Settings<K, V> settings) {
    afterWrite = settings.expireAfterWrite;
    afterAccess = settings.expireAfterAccess;
    refreshAfter = settings.refreshAfterWrite;
    expiry = settings.expiry;
    ticker = settings.tickerOrDefault();
    if (afterWrite != Settings.UNSET) {
      bases.add(Basis.WRITE);
    }
    if (afterAccess != Settings.UNSET || expiry != null) {
      bases.add(expiry == null ? Basis.ACCESS : Basis.DEADLINE);
    }
  }

  public long now() {
    return ticker.read();
  }

  public boolean isVariable() {
    return expiry != null;
  }

  boolean hasExpired(Node<K, ?> node, long now) {
    return node.slot != Node.PENDING && remaining(node, now) <= 0;
  }

  /** The time that an entry has left, or {@link Long#MAX_VALUE} if entries do not expire. */
  public long remaining(Node<K, ?> node, long now) {
    if (isVariable()) {
      return touched(node).time - now;
    }
    long write = afterWrite;
    long access = afterAccess;
    return Math.min(
        write < 0 ? Long.MAX_VALUE : write - sinceWrite(node, now),
        access < 0 ? Long.MAX_VALUE : access - sinceAccess(node, now));
  }

  long deadline(Node<K, ?> node, long now) {
    return now + Math.min(remaining(node, now), LONGEST);
  }

  /** The time until expiry, given the entry's write time, access time or deadline. */
  long remaining(Basis basis, long time, long now) {
    return basis == Basis.DEADLINE ? time - now : lifetime(basis) - Math.max(0, now - time);
  }

  long deadline(Basis basis, long time) {
    return time + bounded(lifetime(basis));
  }

  /** The time until a read refreshes the entry, which is negative once it would. */
  public long untilRefresh(Node<K, ?> node, long now) {
    long refresh = refreshAfter;
    return refresh < 0 ? Long.MAX_VALUE : refresh - sinceWrite(node, now);
  }

  public static long sinceWrite(Node<?, ?> node, long now) {
    return Math.max(0, now - ((Node.Timed<?, ?>) node).writeTime);
  }

  public static long sinceAccess(Node<?, ?> node, long now) {
    return Math.max(0, now - touched(node).time);
  }

  /**
   * Asks the user's {@link Expiry}, if there is one, how long a value about to be stored lives.
   *
   * @param node the key's entry, or null for a new one
   */
  long lifetimeOf(@Nullable Node<K, ?> node, K key, V value, long now) {
    if (expiry == null) {
      return 0;
    }
    return node == null || node.slot == Node.ABSENT || node.slot == Node.PENDING
        ? expiry.expireAfterCreate(key, value, now)
        : expiry.expireAfterUpdate(key, value, now, Math.max(0, remaining(node, now)));
  }

  /**
   * Records a write's time. Returns true if the entry must be requeued for expiry at once, instead
   * of through the hit buffer, which can drop it. That is so if the deadline came nearer, and about
   * once a second otherwise, so the expiry order is never wrong by more than a second.
   */
  boolean stampWrite(Node<K, ?> node, long lifetime, long now) {
    Node.Timed<K, ?> timed = (Node.Timed<K, ?>) node;
    boolean newSecond = (timed.writeTime ^ now) >>> SECOND_BITS != 0;
    timed.lazySetWriteTime(now);
    if (afterAccess >= 0) {
      touched(node).lazySetTime(now);
    }
    return (isVariable() && setLifetime(node, lifetime, now)) || (newSecond && !bases.isEmpty());
  }

  /** Records a read's time, and returns whether the deadline came nearer. */
  <S> boolean stampRead(Node<K, S> node, K key, S stored, V value, long now) {
    if (expiry == null) {
      if (afterAccess >= 0 && now - touched(node).time > 0) {
        touched(node).lazySetTime(now);
      }
      return false;
    }
    long before = touched(node).time;
    long left = Math.max(0, before - now);
    long after = now + bounded(expiry.expireAfterRead(key, value, now, left));
    // A lifetime computed for one value must not be applied to a value that has replaced it.
    return after != before
        && node.value() == stored
        && touched(node).casTime(before, after)
        && after - before < 0;
  }

  /** Sets a variable lifetime, and returns whether the deadline came nearer. */
  public boolean setLifetime(Node<K, ?> node, long lifetime, long now) {
    long deadline = now + bounded(lifetime);
    return deadline - touched(node).swapTime(deadline) < 0;
  }

  private long lifetime(Basis basis) {
    return switch (basis) {
      case WRITE -> afterWrite;
      case ACCESS -> afterAccess;
      case DEADLINE -> 0;
    };
  }

  private static long bounded(long lifetime) {
    return Math.max(0, Math.min(lifetime, LONGEST));
  }

  private static Node.Touched<?, ?> touched(Node<?, ?> node) {
    return (Node.Touched<?, ?>) node;
  }
}
