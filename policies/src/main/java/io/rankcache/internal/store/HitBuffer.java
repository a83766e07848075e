package io.rankcache.internal.store;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Carries hits from readers to the ranking and the order of expiry, in batches. Recording never
 * waits or allocates.
 *
 * <p>A thread's id picks a stripe. The first thread to come owns one {@link HitRing} there, and any
 * others share a second. A ring whose owner has died is freed. The hit that fills a ring drains it
 * if the lock is free, so a lone thread loses nothing. If the lock is busy, every ring drops
 * (sheds) some thousands of hits before its next try, since moving the ranking between cores costs
 * more than the reads do. The next insertion ends that, so hits are lost only in long runs without
 * a miss, when order matters least. Every hit ends either in the ranking or in the count of dropped
 * hits.
 *
 * <p>A cell holds a slot, and the number of slots that had been vacated when it was read. That
 * tells the drain whether the slot has changed hands since, at no cost in bytes for each entry, and
 * a buffer of numbers keeps no key or value alive.
 */
public final class HitBuffer {
  static final int STRIPES =
      Math.min(64, Integer.highestOneBit(8 * Runtime.getRuntime().availableProcessors() - 1));

  private static final VarHandle RING = MethodHandles.arrayElementVarHandle(HitRing[].class);
  private static final int REMEMBERED_VACANCIES = 32;
  private static final long WRITE = 1L << 31;
  private static final int BATCHES_PER_OWNER_CHECK = 256;
  private static final int VACANCIES_PER_OWNER_CHECK = 4096;
  private static final int OWNERS_PER_PURGE = 64;

  /**
   * The threads that own rings, by id. It is static so that a tool which measures a cache by
   * following its references does not count threads and all that they hold.
   */
  private static final Map<Long, WeakReference<Thread>> OWNERS = new ConcurrentHashMap<>();

  /**
   * Calls {@link #tryDrain}. It is not final so that the compiler cannot see through it, copy the
   * drain into every read, and so make reads too large to inline. See {@code CacheSpeed read=lru}.
   */
  private static MethodHandle drainer = findDrainer();

  /** Each stripe's owned ring, and then each one's shared ring. */
  final @Nullable HitRing[] rings = new HitRing[2 * STRIPES];

  private final AtomicInteger vacancies = new AtomicInteger();
  private final AtomicInteger collisions = new AtomicInteger();
  private final int[] vacated = new int[REMEMBERED_VACANCIES];
  private final Sink sink;
  private final PolicyLock lock;

  private int vacanciesAtOwnerCheck;

  /** Hits dropped because their ring was full or their slot was freed, and those of freed rings. */
  private volatile long overrun;

  /** The highest result of {@link #dropped}, whose sum can be too low while a ring is freed. */
  private final AtomicLong reported = new AtomicLong();

  /** Where hits go, under the lock. */
  interface Sink {
    void hit(int slot, boolean write);

    /** Follows at most {@link HitRing#CELLS} hits. */
    void endBatch();
  }

  HitBuffer(Sink sink, PolicyLock lock) {
    this.sink = sink;
    this.lock = lock;
  }

  static int stripeOf(long thread) {
    return (int) thread & (STRIPES - 1);
  }

  /** Records a read of an entry, or a write over its value. */
  void record(Node<?, ?> node, boolean write) {
    long thread = Thread.currentThread().getId();
    HitRing ring = rings[stripeOf(thread)];
    if (ring != null && ring.owner == thread) {
      record(node, write, ring, true);
    } else {
      recordOnAnyRing(node, write, thread);
    }
  }

  public long dropped() {
    long total = overrun;
    for (int i = 0; i < rings.length; i++) {
      HitRing ring = ringAt(i);
      total += ring == null ? 0 : ring.shed();
    }
    return reported.accumulateAndGet(total, Math::max);
  }

  /** Applies every thread's hits. The caller holds the lock. */
  void drain() {
    for (HitRing ring : rings) {
      if (ring != null) {
        drain(ring);
        ring.endBackOff(collisions.get());
      }
    }
    if (vacancies.getPlain() - vacanciesAtOwnerCheck >= VACANCIES_PER_OWNER_CHECK) {
      vacanciesAtOwnerCheck = vacancies.getPlain();
      freeRingsOfDeadThreads();
    }
  }

  /** Lets later threads own the rings of those that have ended. The caller holds the lock. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // written under the lock only
  void freeRingsOfDeadThreads() {
    for (int stripe = 0; stripe < STRIPES; stripe++) {
      HitRing ring = ringAt(stripe);
      if (ring != null && !isAlive(ring.owner)) {
        drain(ring);
        RING.setRelease(rings, stripe, (HitRing) null);
        overrun += ring.shed();
      }
    }
  }

  /** Notes a freed slot, so that buffered hits on it are dropped. The caller holds the lock. */
  void vacate(int slot) {
    int count = vacancies.getPlain();
    vacated[count & (REMEMBERED_VACANCIES - 1)] = slot;
    vacancies.setRelease(count + 1);
  }

  private void record(Node<?, ?> node, boolean write, HitRing ring, boolean owned) {
    if (node.slot < 0 || ring.sheds(owned)) {
      return;
    }
    long seen = vacancies.get(); // before the slot, so that any later reuse of the slot is seen
    int slot = node.slot;
    if (slot >= 0 && ring.append((seen << 32) | (write ? WRITE : 0) | (slot + 1), owned)) {
      try {
        drainer.invokeExact(this, ring);
      } catch (Throwable failure) {
        throw CallbackFailures.unchecked(failure);
      }
    }
  }

  private void recordOnAnyRing(Node<?, ?> node, boolean write, long thread) {
    int stripe = stripeOf(thread);
    HitRing ring = ringOrNew(stripe, thread);
    boolean owned = ring.owner == thread;
    record(node, write, owned ? ring : ringOrNew(STRIPES + stripe, HitRing.SHARED), owned);
  }

  private HitRing ringOrNew(int index, long owner) {
    HitRing ring = ringAt(index);
    if (ring != null) {
      return ring;
    }
    if (owner != HitRing.SHARED) {
      OWNERS.put(owner, new WeakReference<>(Thread.currentThread()));
      if (OWNERS.size() % OWNERS_PER_PURGE == 0) {
        OWNERS.keySet().removeIf(id -> !isAlive(id));
      }
    }
    HitRing created = new HitRing(owner, collisions.get());
    HitRing rival = (HitRing) RING.compareAndExchange(rings, index, (HitRing) null, created);
    return rival == null ? created : rival;
  }

  private static boolean isAlive(long owner) {
    WeakReference<Thread> reference = OWNERS.get(owner);
    Thread thread = reference == null ? null : reference.get();
    return thread != null && thread.isAlive();
  }

  private @Nullable HitRing ringAt(int index) {
    return (HitRing) RING.getAcquire(rings, index);
  }

  @SuppressWarnings("UnusedMethod") // called through the drainer
  private void tryDrain(HitRing ring) {
    int known = collisions.get();
    if (ring.hasSeen(known)) {
      if (lock.tryLock()) {
        try {
          drain(ring);
          if (ring.countBatch() % BATCHES_PER_OWNER_CHECK == 0) {
            freeRingsOfDeadThreads();
          }
        } finally {
          lock.unlock();
        }
        return;
      }
      known = collisions.incrementAndGet();
    }
    ring.backOff(known);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // written under the lock only
  private void drain(HitRing ring) {
    long head = ring.head();
    long tail = ring.tail();
    if (head == tail) {
      return;
    }
    int now = vacancies.getPlain();
    int filled = (int) Math.min(tail - head, HitRing.CELLS);
    long lost = tail - head;
    try {
      for (int i = 0; i < filled; i++) {
        long hit = ring.take(head + i);
        int slot = (int) (hit & (WRITE - 1)) - 1;
        int seen = (int) (hit >> 32);
        if (slot >= 0 && (seen == now || keptItsEntry(slot, seen, now))) {
          sink.hit(slot, (hit & WRITE) != 0);
          lost--;
        }
      }
    } finally {
      sink.endBatch();
      ring.advanceTo(tail);
      if (lost > 0) {
        overrun += lost;
      }
    }
  }

  private boolean keptItsEntry(int slot, int seen, int now) {
    if (Integer.compareUnsigned(now - seen, REMEMBERED_VACANCIES) > 0) {
      return false;
    }
    for (int count = seen; count != now; count++) {
      if (vacated[count & (REMEMBERED_VACANCIES - 1)] == slot) {
        return false;
      }
    }
    return true;
  }

  private static MethodHandle findDrainer() {
    try {
      MethodType type = MethodType.methodType(void.class, HitRing.class);
      return MethodHandles.lookup().findVirtual(HitBuffer.class, "tryDrain", type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
