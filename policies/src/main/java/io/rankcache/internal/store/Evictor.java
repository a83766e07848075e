package io.rankcache.internal.store;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.RemovalCause;
import io.rankcache.EvictionPolicy;
import io.rankcache.Ranking;
import io.rankcache.internal.store.EntryTimes.Basis;
import java.util.ArrayList;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the cache within its bound. One lock guards the size, the ranking and the order of expiry,
 * and whoever takes it first applies the buffered hits. A cache that neither evicts nor expires
 * only counts, and never takes the lock. Most inserts also skip the lock while {@link Leases} are
 * active.
 */
public final class Evictor<K, S> {
  /** Leaves room to add any one weight without overflow. */
  private static final long LARGEST_MAXIMUM = Long.MAX_VALUE - Integer.MAX_VALUE;

  /** The entries that a full cache looks at in search of an expired one, before it evicts. */
  private static final int EXPIRED_SEARCH = 8;

  private static final EvictionPolicy FIFO = EvictionPolicy.parse("fifo");

  /**
   * An entry that was evicted or expired to make room.
   *
   * @param value what it held if it is already removed, or null if it is {@link Node#EVICTED}
   */
  record Victim<K, S>(Node<K, S> node, @Nullable S value, RemovalCause cause) {}

  /** Null if neither the policy nor expiry needs to hear of hits. */
  final @Nullable HitBuffer hits;

  /** Whether reads matter, and not only writes to a present key. */
  final boolean recordsReads;

  final @Nullable Deadlines<K, S> deadlines;

  /** Null unless the cache is bounded and has no weigher, expiry or eviction listener. */
  final @Nullable Leases<K, S> leases;

  private final PolicyLock lock = new PolicyLock();
  private final @Nullable SlotTable<K, S> bounded;
  private final SlotTable<K, S> unbounded;
  private final EvictionPolicy policy;
  private final boolean weighted;
  private final boolean removesVictims;
  private volatile long maximum;

  /** The size of a cache that needs no lock. The sum of a striped counter is no snapshot. */
  private final @Nullable LongAdder looseSize;

  // Read without the lock. Written only on a change, so a full cache's misses do not touch them.
  private final AtomicLong shownSize = new AtomicLong();
  private final AtomicLong shownWeight = new AtomicLong();

  Evictor(Settings<K, ?> settings, @Nullable EntryTimes<K, ?> lifetimes) {
    maximum = Math.min(settings.maximum(), LARGEST_MAXIMUM);
    policy = settings.policyOrDefault();
    weighted = settings.isWeighted();
    bounded =
        settings.isBounded() ? new SlotTable<>(0, policy, maximum, settings, lifetimes) : null;
    EvictionPolicy listing = weighted ? FIFO : null;
    unbounded = new SlotTable<>(SlotTable.UNBOUNDED, listing, LARGEST_MAXIMUM, settings, lifetimes);
    List<ExpiryQueue<K, S>> queues = new ArrayList<>(bounded == null ? List.of() : bounded.queues);
    queues.addAll(unbounded.queues);
    deadlines = queues.isEmpty() ? null : new Deadlines<>(queues, requireNonNull(lifetimes));
    recordsReads =
        (bounded != null && bounded.ranksHits())
            || queues.stream().anyMatch(queue -> queue.basis != Basis.WRITE);
    hits = recordsReads || deadlines != null ? new HitBuffer(new HitApplier(), lock) : null;
    looseSize = bounded == null && deadlines == null ? new LongAdder() : null;
    removesVictims = settings.evictionListener == null;
    boolean swaps = removesVictims && deadlines == null && !weighted;
    leases = bounded != null && swaps ? new Leases<>(bounded, System::nanoTime) : null;
  }

  public EvictionPolicy policy() {
    return policy;
  }

  public boolean isWeighted() {
    return weighted;
  }

  public long droppedHits() {
    return hits == null ? 0 : hits.dropped();
  }

  public boolean isBounded() {
    return bounded != null;
  }

  public long size() {
    return looseSize == null ? shownSize.get() : Math.max(0, looseSize.sum());
  }

  public long weight() {
    return shownWeight.get();
  }

  public long maximum() {
    return maximum;
  }

  /**
   * Ranks a locked key's new value, evicting first, and adds the victims to the key lock.
   *
   * @param weight the value's weight, or {@link Node#PENDING}
   */
  void put(KeyLock<K, S> keyLock, S value, int weight, boolean hit, long now) {
    Node<K, S> node = keyLock.node;
    if (looseSize != null) {
      looseSize.add(keyLock.original == null ? 1 : 0);
      node.lazySetSlot(weight == Node.PENDING ? Node.PENDING : Node.UNTRACKED);
      keyLock.setValue(value);
      return;
    }
    Leases<K, S> lessor = keyLock.original == null && weight == 1 ? leases : null;
    if (lessor != null && lessor.tryReplace(keyLock, value)) {
      return;
    }
    lock.lock();
    try {
      drainHits();
      if (lessor == null
          || !lessor.renew(lock.relievePressure())
          || !lessor.tryReplace(keyLock, value)) {
        putLocked(keyLock, value, weight, hit, now);
      }
    } finally {
      unlock();
    }
  }

  private void putLocked(KeyLock<K, S> keyLock, S value, int weight, boolean hit, long now) {
    recallLeases();
    int added = 0;
    try {
      place(keyLock, weight, hit, now);
      added = keyLock.original == null ? 1 : 0;
      // Frees the key before the evictor's lock, so that the next writer can evict it at once.
      keyLock.publish(value);
    } finally {
      addToSize(added, keyLock.victims);
    }
  }

  /** Takes a locked entry out of the ranking, the order of expiry and the size. */
  void remove(KeyLock<K, S> keyLock, boolean expired) {
    if (looseSize != null) {
      keyLock.setValue(null);
      looseSize.decrement();
      return;
    }
    lock.lock();
    try {
      drainHits();
      recallLeases();
      Node<K, S> node = keyLock.node;
      if (node.slot >= 0) {
        SlotTable<K, S> table = tableOf(node.slot);
        vacate(node, false);
        table.trim(false);
      }
      keyLock.setValue(null);
      node.lazySetSlot(Node.ABSENT);
      addToSize(-1, List.of());
      if (deadlines != null && expired) {
        deadlines.update();
      }
    } finally {
      unlock();
    }
  }

  void resize(long capacity, long now, List<Victim<K, S>> victims) {
    SlotTable<K, S> table = requireNonNull(bounded);
    runLocked(
        () -> {
          table.resize(Math.min(capacity, LARGEST_MAXIMUM));
          maximum = Math.min(capacity, LARGEST_MAXIMUM);
          try {
            makeRoom(table, 0, now, victims);
          } finally {
            addToSize(0, victims);
          }
          table.trim(false);
        });
  }

  /**
   * Applies the buffered hits, and frees the memory that is not needed.
   *
   * @param cleared whether the user has just removed every entry
   */
  void cleanUp(boolean cleared) {
    runLocked(
        () -> {
          if (hits != null) {
            hits.freeRingsOfDeadThreads();
          }
          if (bounded != null) {
            bounded.trim(cleared);
          }
          unbounded.trim(cleared);
        });
  }

  /** The first live entries in one of the ranking's orders. */
  public List<Node<K, S>> ranked(
      Function<Ranking, PrimitiveIterator.OfInt> order, int limit, long now) {
    List<Node<K, S>> copy = new ArrayList<>();
    runLocked(() -> requireNonNull(bounded).copy(order, limit, now, copy));
    return copy;
  }

  /** The first live entries from the next victim on, or backwards. Weight zero is hottest. */
  public List<Node<K, S>> byEviction(boolean coldestFirst, int limit, long now) {
    Function<Ranking, PrimitiveIterator.OfInt> order =
        coldestFirst ? Ranking::coldest : Ranking::hottest;
    List<Node<K, S>> copy = new ArrayList<>();
    runLocked(
        () -> {
          requireNonNull(coldestFirst ? bounded : unbounded).copy(order, limit, now, copy);
          requireNonNull(coldestFirst ? unbounded : bounded).copy(order, limit, now, copy);
        });
    return copy;
  }

  /** The first live entries by one of the times from which they expire. */
  public List<Node<K, S>> byTime(Basis basis, boolean earliestFirst, int limit, long now) {
    List<Node<K, S>> copy = new ArrayList<>();
    runLocked(
        () -> copy.addAll(requireNonNull(deadlines).byTime(basis, earliestFirst, limit, now)));
    return copy;
  }

  /**
   * Looks at up to {@code limit} entries that are due, and adds the expired ones to a list.
   *
   * @param wait whether to wait for the lock, or else to do nothing if it is busy
   * @return how many entries it looked at
   */
  int collectExpired(long now, int limit, boolean wait, List<Node<K, S>> expired) {
    if (wait) {
      lock.lock();
    } else if (!lock.tryLock()) {
      return 0;
    }
    try {
      drainHits();
      Deadlines<K, S> due = requireNonNull(deadlines);
      int moved = due.drainShortened(limit / 2, this::requeue);
      return moved + due.collectExpired(now, limit - moved, expired);
    } finally {
      unlock();
    }
  }

  /** Moves an entry in the expiry queues after the user has set its deadline. */
  public void reschedule(Node<K, S> node) {
    runLocked(
        () -> {
          requeue(node);
          requireNonNull(deadlines).update();
        });
  }

  private void requeue(Node<K, S> node) {
    if (node.slot >= 0) {
      tableOf(node.slot).reschedule(node);
    }
  }

  private void place(KeyLock<K, S> keyLock, int weight, boolean hit, long now) {
    Node<K, S> node = keyLock.node;
    SlotTable<K, S> table = tableFor(weight);
    boolean stays = node.slot >= 0 && tableOf(node.slot) == table;
    if (table != null && stays) {
      table.update(node, weight, hit);
    } else {
      if (node.slot >= 0) {
        vacate(node, false);
      }
      node.setWeight(Math.max(0, weight));
    }
    if (table == null) {
      node.lazySetSlot(weight == Node.PENDING ? Node.PENDING : Node.EVICTED);
      return;
    }
    if (!table.hasRoomFor(stays ? 0 : weight)) {
      keyLock.victims = new ArrayList<>(1);
      makeRoom(table, stays ? 0 : weight, now, keyLock.victims);
    }
    if (!stays) {
      table.add(node);
    }
    if (deadlines != null) {
      deadlines.scheduled(node, now);
    }
  }

  /** Where an entry of this weight belongs, or null if it is unfinished or can never fit. */
  private @Nullable SlotTable<K, S> tableFor(int weight) {
    if (weight == Node.PENDING) {
      return null;
    }
    if (bounded == null || weight == 0) {
      return unbounded;
    }
    return weight <= maximum ? bounded : null;
  }

  private SlotTable<K, S> tableOf(int slot) {
    return slot >= SlotTable.UNBOUNDED ? unbounded : requireNonNull(bounded);
  }

  /** Evicts until there is room. Expired entries go before any live one. */
  private void makeRoom(SlotTable<K, S> table, int weight, long now, List<Victim<K, S>> victims) {
    boolean mayHaveExpired = deadlines != null;
    while (!table.hasRoomFor(weight)) {
      mayHaveExpired = mayHaveExpired && removeExpired(table, now, victims);
      if (!mayHaveExpired) {
        victims.add(evict(table.victim(weight), RemovalCause.SIZE));
      }
    }
  }

  private boolean removeExpired(SlotTable<K, S> table, long now, List<Victim<K, S>> victims) {
    if (!requireNonNull(deadlines).isDue(now)) {
      return false;
    }
    List<Node<K, S>> expired = new ArrayList<>();
    for (ExpiryQueue<K, S> queue : table.queues) {
      queue.collectExpired(now, EXPIRED_SEARCH, expired);
    }
    if (!expired.isEmpty()) {
      victims.add(evict(expired.get(0), RemovalCause.EXPIRED));
    }
    return !expired.isEmpty();
  }

  /** Removes a victim, or marks it if its key is locked or an eviction listener must run first. */
  @SuppressWarnings("unchecked") // a state that is no key lock is an S
  private Victim<K, S> evict(Node<K, S> node, RemovalCause cause) {
    vacate(node, cause == RemovalCause.SIZE);
    Object state = requireNonNull(node.state);
    if (removesVictims && !(state instanceof KeyLock) && node.casState(state, null)) {
      node.lazySetSlot(Node.ABSENT);
      return new Victim<>(node, (S) state, cause);
    }
    node.slot = Node.EVICTED; // a full fence, so the key's holder sees this or we see it unlocked
    return new Victim<>(node, null, cause);
  }

  private void vacate(Node<K, S> node, boolean victim) {
    int slot = node.slot;
    tableOf(slot).remove(node, victim);
    if (hits != null) {
      hits.vacate(slot);
    }
  }

  private void drainHits() {
    if (hits != null) {
      hits.drain();
    }
  }

  /** Ends all leases, so that only the lock's holder can change which entries are ranked. */
  private void recallLeases() {
    if (leases != null) {
      leases.recall();
    }
  }

  private void runLocked(Runnable action) {
    lock.lock();
    try {
      drainHits();
      recallLeases();
      action.run();
    } finally {
      unlock();
    }
  }

  /** Adds new entries to the size, and subtracts the victims that are already removed. */
  private void addToSize(int added, List<Victim<K, S>> victims) {
    long size = shownSize.getPlain() + added;
    for (int i = 0; i < victims.size(); i++) {
      size -= victims.get(i).value() == null ? 0 : 1;
    }
    show(shownSize, size);
  }

  private void unlock() {
    if (bounded != null) {
      show(shownWeight, bounded.weight());
    }
    lock.unlock();
  }

  private static void show(AtomicLong shown, long value) {
    if (shown.getPlain() != value) {
      shown.setRelease(value);
    }
  }

  /** Passes each buffered hit to the table of its entry. */
  private final class HitApplier implements HitBuffer.Sink {
    @Override
    public void hit(int slot, boolean write) {
      tableOf(slot).hit(SlotTable.indexOf(slot), write);
    }

    @Override
    public void endBatch() {
      if (deadlines != null) {
        unbounded.endBatch();
        if (bounded != null) {
          bounded.endBatch();
        }
      }
    }
  }
}
