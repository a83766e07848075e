package io.rankcache.internal.store;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.RemovalCause;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The lock on one key. While held, it replaces the value in the key's node, and readers get the
 * value from it. It also collects the removals to announce after it is closed.
 */
public final class KeyLock<K, S> implements AutoCloseable, WaitGraph.Work {
  private static final VarHandle VALUE = Node.handle(MethodHandles.lookup(), "value", Object.class);
  private static final VarHandle OVERTAKER =
      Node.handle(MethodHandles.lookup(), "overtaker", OvertakingWrite.class);
  private static final VarHandle LATCH =
      Node.handle(MethodHandles.lookup(), "latch", Semaphore.class);
  private static final Semaphore DONE = new Semaphore(0);
  private static final OvertakingWrite AWAITED = new OvertakingWrite(null);
  private static final int SPINS = 64;

  /** A write that does not wait for a load: a put of a value, or else an invalidation. */
  public static class OvertakingWrite {
    /** The stored value of a put, or null. */
    final @Nullable Object value;

    /** Its sequence number among all overtaking writes, set just before it overtakes a load. */
    long number;

    OvertakingWrite(@Nullable Object value) {
      this.value = value;
    }

    /** Runs whatever may throw before a load is overtaken, since that cannot be undone. */
    void prepare() {}
  }

  public final Node<K, S> node;

  /** The caller's key. Callbacks get it, since the node's equal key may differ in other fields. */
  public final K key;

  /** The value when the key was locked. */
  public final @Nullable S original;

  /** Why {@link #original} is gone, if it is. */
  @Nullable RemovalCause cause;

  /** The entries that made room for this one. */
  List<Evictor.Victim<K, S>> victims = List.of();

  /** Whether the new value comes from a load or a refresh. Set before the value is. */
  boolean loaded;

  /** Whether a user's call holds it on an unfinished future, and so may hold it for long. */
  volatile boolean lent;

  /** The ticker's reading when the value was written. */
  long writeTime;

  /** An overtaken load's value. It is not stored, but threads that waited for it may return it. */
  @Nullable S discarded;

  /** The lock of the write that overtook this load. */
  volatile @Nullable KeyLock<K, S> successor;

  private final Thread owner = Thread.currentThread();
  private final Consumer<KeyLock<K, S>> release;
  private volatile @Nullable S value;
  private volatile @Nullable Semaphore latch;

  /** {@link #AWAITED} while a load runs, then the write that overtook it, or null if none did. */
  private volatile @Nullable OvertakingWrite overtaker;

  KeyLock(
      Node<K, S> node, K key, @Nullable S original, boolean load, Consumer<KeyLock<K, S>> release) {
    this.node = node;
    this.key = key;
    this.original = original;
    this.release = release;
    VALUE.set(this, original);
    OVERTAKER.set(this, load ? AWAITED : null);
  }

  @Nullable S value() {
    return value;
  }

  void setValue(@Nullable S update) {
    VALUE.setRelease(this, update);
  }

  /** Puts the value in the node, so that the entry can be evicted before this is closed. */
  void publish(S update) {
    setValue(update);
    node.lazySetState(update);
  }

  /** The stored value, or the discarded one if the load was overtaken after the request began. */
  @Nullable S loadedValue(long overtakingsBeforeRequest) {
    OvertakingWrite write = overtaker;
    if (write == null) {
      return value;
    }
    return write.number > overtakingsBeforeRequest ? discarded : null;
  }

  /** Whether this is a load, running or overtaken, for which a put must not wait. */
  boolean isLoad() {
    return overtaker != null;
  }

  @SuppressWarnings("ReferenceEquality") // a sentinel
  boolean isLoading() {
    return overtaker == AWAITED;
  }

  /** Takes the node from a running load. Fails if the load was sealed or overtaken first. */
  boolean overtake(OvertakingWrite winner) {
    return OVERTAKER.compareAndSet(this, AWAITED, winner);
  }

  /** Stops writes from overtaking this load, or returns the write that already has. */
  @Nullable OvertakingWrite seal() {
    if (isLoading()) {
      OVERTAKER.compareAndSet(this, AWAITED, null);
    }
    return overtaker;
  }

  @Override
  public void close() {
    release.accept(this);
  }

  /** Marks the lock as closed, and wakes the threads that wait for it. */
  void finish() {
    Semaphore waiters = (Semaphore) LATCH.getAndSet(this, DONE);
    if (waiters != null && waiters != DONE) {
      waiters.release(Integer.MAX_VALUE);
    }
  }

  /**
   * Waits until the key lock is closed. As with a monitor, an interrupt does not end the wait.
   *
   * @throws IllegalStateException if the owner is waiting for this thread
   */
  @SuppressWarnings("try") // the resource only marks the wait
  void await() {
    for (int spin = 0; spin < SPINS; spin++) {
      if (isDone()) {
        return;
      }
      Thread.onSpinWait();
    }
    LATCH.compareAndSet(this, null, new Semaphore(0));
    Semaphore waiters = requireNonNull(latch);
    try (WaitGraph.Wait wait = WaitGraph.enter(this)) {
      if (waiters != DONE) {
        waiters.acquireUninterruptibly();
      }
    }
  }

  @Override
  public boolean isDone() {
    return latch == DONE;
  }

  @Override
  public Thread worker() {
    return owner;
  }

  @Override
  public Object key() {
    return key;
  }
}
