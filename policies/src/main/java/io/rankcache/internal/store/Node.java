package io.rankcache.internal.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A key's entry, and its node in the {@link NodeTable}: 32 bytes, with a subclass for each feature
 * that needs more.
 *
 * @param <S> what is stored: a value, or in an asynchronous cache its future
 */
public class Node<K, S> {
  /** The slot of a node that is not, or no longer, an entry. */
  public static final int ABSENT = -1;

  /** The slot of an entry in a cache that neither evicts nor expires. */
  static final int UNTRACKED = -2;

  /** The slot of an unfinished future, which has no weight or lifetime yet. */
  public static final int PENDING = -3;

  /** The slot of a victim that has given up its room, but has yet to leave the table. */
  static final int EVICTED = -4;

  private static final VarHandle STATE = handle(MethodHandles.lookup(), "state", Object.class);
  private static final VarHandle SLOT = handle(MethodHandles.lookup(), "slot", int.class);
  private static final VarHandle NEXT = handle(MethodHandles.lookup(), "next", Node.class);

  public final K key;

  /** The key's hash when it was stored; see {@link NodeTable#hash}. */
  final int hash;

  /** The next node in the bin. */
  volatile @Nullable Node<K, S> next;

  /** The stored value, a {@link KeyLock} that stands in for it, or null for ever once removed. */
  public volatile @Nullable Object state;

  /** The entry's slot in its {@link SlotTable}, or a constant above. The evictor writes it. */
  public volatile int slot;

  Node(K key, int hash) {
    this.key = key;
    this.hash = hash;
    SLOT.set(this, ABSENT);
  }

  interface Factory<K, S> {
    Node<K, S> create(K key, int hash);
  }

  /** Makes the smallest kind of node that has room for a cache's features. */
  static <K, S> Factory<K, S> factory(Settings<K, ?> settings) {
    if (settings.expiry != null || settings.expireAfterAccess != Settings.UNSET) {
      return Touched::new;
    }
    if (settings.keepsTime()) {
      return Timed::new;
    }
    return settings.isWeighted() ? Weighted::new : Node::new;
  }

  final boolean hasKey(Object other, int otherHash) {
    return hash == otherHash && (key == other || other.equals(key));
  }

  public final HashedKey<K> hashedKey() {
    return new HashedKey<>(key, hash);
  }

  /** The value that a reader sees, without checking for expiry. */
  @SuppressWarnings("unchecked") // the state is an S or a key lock on one
  public final @Nullable S value() {
    Object current = state;
    return (S) (current instanceof KeyLock<?, ?> keyLock ? keyLock.value() : current);
  }

  final boolean casState(Object expected, @Nullable Object update) {
    return STATE.compareAndSet(this, expected, update);
  }

  /** Sets the state without a fence, where the table or the evictor's lock publishes it. */
  final void lazySetState(@Nullable Object update) {
    STATE.setRelease(this, update);
  }

  final void lazySetNext(@Nullable Node<?, ?> update) {
    NEXT.setRelease(this, update);
  }

  final void lazySetSlot(int update) {
    SLOT.setRelease(this, update);
  }

  public int weight() {
    return 1;
  }

  void setWeight(int weight) {}

  /** Finds a field of the class that made the lookup. */
  static VarHandle handle(MethodHandles.Lookup lookup, String field, Class<?> type) {
    try {
      return lookup.findVarHandle(lookup.lookupClass(), field, type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** An entry of a cache that has a weigher. */
  static class Weighted<K, S> extends Node<K, S> {
    private int weight = 1;

    Weighted(K key, int hash) {
      super(key, hash);
    }

    @Override
    public final int weight() {
      return weight;
    }

    @Override
    final void setWeight(int weight) {
      this.weight = weight;
    }
  }

  /** An entry that ages from its last write. */
  static class Timed<K, S> extends Weighted<K, S> {
    private static final VarHandle WRITE_TIME =
        handle(MethodHandles.lookup(), "writeTime", long.class);

    volatile long writeTime;

    Timed(K key, int hash) {
      super(key, hash);
    }

    final void lazySetWriteTime(long update) {
      WRITE_TIME.setRelease(this, update);
    }
  }

  /** An entry whose life a read can change. */
  static final class Touched<K, S> extends Timed<K, S> {
    private static final VarHandle TIME = handle(MethodHandles.lookup(), "time", long.class);

    /** The last access under {@code expireAfterAccess}, the deadline under {@code expireAfter}. */
    volatile long time;

    Touched(K key, int hash) {
      super(key, hash);
    }

    void lazySetTime(long update) {
      TIME.setRelease(this, update);
    }

    boolean casTime(long expected, long update) {
      return TIME.compareAndSet(this, expected, update);
    }

    long swapTime(long update) {
      return (long) TIME.getAndSet(this, update);
    }
  }
}
