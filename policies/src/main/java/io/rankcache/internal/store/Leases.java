package io.rankcache.internal.store;

import io.rankcache.internal.store.Evictor.Victim;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets threads that saturate the evictor's lock with misses take it once for many of them.
 *
 * <p>Under the lock, a thread runs the ranking through its next misses ahead of time, and keeps the
 * victims' slots as a <em>lease</em>. The entries stay where they are. Each of its next newcomers
 * then removes one of them and takes over the slot, already ranked as a newcomer's. That changes
 * neither the size nor the weight, so the bound stays strict and nothing is evicted early.
 *
 * <p>The order becomes slightly inexact. A leased entry is evicted even if it is read, and the hit
 * goes to the slot's next entry. If a lease ends unused, its entries keep a newcomer's rank. Each
 * adds to a <em>debt</em> that later evictions pay off, which keeps such entries few.
 *
 * <p>A lease lasts a millisecond. Leasing ends when misses slow down, when one thread is left
 * alone, when the debt is high, and before anything else is done to the ranked entries. {@code
 * CacheSpeed slow_load=lru} shows the gain.
 *
 * <p>A lease's monitor is a leaf, which may be taken under the evictor's lock. All methods but
 * {@link #tryReplace} need that lock.
 */
final class Leases<K, S> {
  static final int SLOTS = 32;

  private static final long TERM_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
  private static final int RENEWALS_WHEN_ALONE = 64;
  private static final int DEBT_PER_UNUSED_SLOT = 64;
  private static final int DEBT_LIMIT = 2 * SLOTS * DEBT_PER_UNUSED_SLOT;

  /** Leasing needs newcomers to outlast this many misses: 8 times all the leases together. */
  private static final int LEAST_DISTANCE = 8 * SLOTS * HitBuffer.STRIPES;

  private final SlotTable<K, S> table;
  private final LongSupplier clock;
  final @Nullable Lease[] leases = new Lease[HitBuffer.STRIPES];

  private volatile boolean active;
  private int lastStripe;
  private int renewalsInARow;
  private long renewedAt;

  /** The evictions still needed to make up for leased slots that went unused. */
  private int debt;

  @SuppressWarnings("UnusedVariable") // the padding and the count
  private static final class Lease {
    final int[] slots = new int[SLOTS];
    int unused;
    long grantedAt;

    /** Kept only so that the compiler cannot drop the reads that fetch the victims. */
    int fetched;

    // A cache line between two threads' monitors.
    long pad0;
    long pad1;
    long pad2;
    long pad3;
    long pad4;
    long pad5;
    long pad6;
    long pad7;

    boolean isGood(long now) {
      return unused > 0 && now - grantedAt < TERM_NANOS;
    }
  }

  Leases(SlotTable<K, S> table, LongSupplier clock) {
    this.table = table;
    this.clock = clock;
  }

  /** Replaces an entry on this thread's lease with a newcomer, if the lease has a slot left. */
  boolean tryReplace(KeyLock<K, S> keyLock, S value) {
    Lease lease = active ? leases[stripe()] : null;
    if (lease == null) {
      return false;
    }
    long now = clock.getAsLong();
    synchronized (lease) {
      while (lease.isGood(now)) {
        int next = SLOTS - lease.unused--;
        if (next == 1) { // not at slot 0, which is used while the evictor's lock is held
          lease.fetched = table.fetch(lease.slots);
        }
        Victim<K, S> victim = table.handOver(lease.slots[next], keyLock.node);
        if (victim != null) {
          keyLock.victims = List.of(victim);
          keyLock.publish(value);
          return true;
        }
      }
      return false;
    }
  }

  /** Gives this thread a lease, if leasing is worth starting or going on with. */
  boolean renew(boolean saturated) {
    if (!active && !(saturated && debt == 0 && suitsCache())) {
      payOff(1);
      return false;
    }
    int stripe = stripe();
    long now = clock.getAsLong();
    renewalsInARow = active && stripe == lastStripe ? renewalsInARow + 1 : 0;
    if (active && hasRunItsCourse(now)) {
      return false;
    }
    lastStripe = stripe;
    renewedAt = now;
    Lease lease = leases[stripe];
    if (lease == null) {
      lease = new Lease();
      leases[stripe] = lease;
    }
    grant(lease, now);
    active = true;
    return true;
  }

  /** Ends every lease, and waits for the replacements that are under way. */
  void recall() {
    if (!active) {
      return;
    }
    active = false;
    for (Lease lease : leases) {
      if (lease != null) {
        synchronized (lease) {
          forfeit(lease);
        }
      }
    }
  }

  private boolean suitsCache() {
    return !table.hasRoomFor(1) && table.newcomerDistance() >= LEAST_DISTANCE;
  }

  private boolean hasRunItsCourse(long now) {
    return now - renewedAt >= TERM_NANOS
        || renewalsInARow >= RENEWALS_WHEN_ALONE
        || debt > DEBT_LIMIT;
  }

  private void grant(Lease lease, long now) {
    synchronized (lease) {
      if (!lease.isGood(now)) { // another thread of the stripe may just have renewed it
        forfeit(lease);
        table.rankNewcomers(lease.slots);
        lease.unused = SLOTS;
        lease.grantedAt = now;
        payOff(SLOTS);
      }
    }
  }

  private void forfeit(Lease lease) {
    debt += lease.unused * DEBT_PER_UNUSED_SLOT;
    lease.unused = 0;
  }

  private void payOff(int evictions) {
    if (debt > 0) {
      debt = Math.max(0, debt - evictions);
    }
  }

  private static int stripe() {
    return HitBuffer.stripeOf(Thread.currentThread().getId());
  }
}
