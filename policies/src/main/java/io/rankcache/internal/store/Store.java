package io.rankcache.internal.store;

import static com.github.benmanes.caffeine.cache.RemovalCause.EXPIRED;
import static com.github.benmanes.caffeine.cache.RemovalCause.EXPLICIT;
import static com.github.benmanes.caffeine.cache.RemovalCause.REPLACED;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.Weigher;
import io.rankcache.Ranking;
import io.rankcache.internal.events.CacheEvents;
import io.rankcache.internal.events.WriteListeners;
import io.rankcache.internal.store.Evictor.Victim;
import io.rankcache.internal.store.Sweeper.Effort;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The entries of one cache, and every change to them. All the public views are built on this.
 *
 * <h2>Design</h2>
 *
 * <p><b>Reads</b> find a {@link Node} in the {@link NodeTable} and leave its slot in the {@link
 * HitBuffer}. They wait for nothing.
 *
 * <p><b>Writes</b> first take the key's {@link KeyLock}. A key lock excludes other writers of that
 * key and nobody else, and is no monitor, so loaders, remapping functions, the weigher, the expiry
 * and the eviction listener all run under it. The one exception is a put over a present value that
 * has no weight or timestamps, which is a single compare-and-set. A put or an invalidation
 * <em>overtakes</em> a running load: it takes the key at once, and the load's value is not stored.
 *
 * <p>A write that changes the size, a weight or a rank then calls the {@link Evictor}, which
 * applies buffered hits, evicts, and inserts in one step. There is no write buffer, which is why
 * the bound is strict and one thread sees exactly the policy's order. Threads that miss very often
 * use {@link Leases} to take its lock once for many misses. Calls also remove a few expired entries
 * each, through the {@link Sweeper}.
 *
 * <p><b>Lock order:</b> key locks, then the evictor's lock. Key locks nest in whatever order the
 * user's loaders choose, so {@link WaitGraph} refuses the wait that would deadlock. The holder of
 * the evictor's lock waits only for leaf locks, under which no other is taken, and runs no code of
 * the user's but a custom {@link Ranking}. The monitors of the table's segments, of the leases and
 * of the wait graph are leaves. An operation calls the removal listener after it has given up its
 * key lock and the evictor's lock.
 *
 * <p>The cache's own removals never wait for a key lock; see {@link PendingWork}.
 *
 * @param <S> the stored form of a value; see {@link ValueHolder}
 */
public final class Store<K, V, S> implements CacheEvents<K> {
  public final ValueHolder<V, S> holder;
  public final Evictor<K, S> evictor;
  public final @Nullable EntryTimes<K, V> lifetimes;
  public final Statistics<K> statistics;
  public final PendingWork<K, S> pendingWork = new PendingWork<>(this);

  final NodeTable<K, S> table;
  final KeyLocks<K, S> locks;
  final Notifier<K, V, S> notifier;
  final WriteLog writeLog = new WriteLog();
  final @Nullable Sweeper<K, S> sweeper;

  /** The running refreshes, or null without a loader. */
  final @Nullable Refreshes<K, V, S> refreshes;

  /** Refreshes a stale entry, and returns the value that the read should return. */
  private volatile BiFunction<Node<K, S>, S, S> onStale = (node, stored) -> stored;

  private final WriteListeners<K> writeListeners =
      new WriteListeners<>(failure -> CallbackFailures.log("a write listener", failure));
  private final Ticker ticker;
  private final boolean weighted;
  private final Weigher<K, V> weigher;

  /** Null if reads change no order. */
  private final @Nullable HitBuffer reads;

  /** Whether a read can return any value that it finds: the cache has no futures and no clock. */
  private final boolean simple;

  public Store(Settings<K, V> settings, ValueHolder<V, S> holder, boolean hasLoader) {
    this.holder = holder;
    ticker = settings.tickerOrDefault();
    weighted = settings.isWeighted();
    weigher = settings.checkedWeigher();
    statistics = new Statistics<>(settings.newStatsCounter());
    notifier = new Notifier<>(settings, holder);
    lifetimes = settings.keepsTime() ? new EntryTimes<>(settings) : null;
    evictor = new Evictor<>(settings, lifetimes);
    reads = evictor.recordsReads ? evictor.hits : null;
    simple = lifetimes == null && holder instanceof ValueHolder.Plain;
    table = new NodeTable<>(settings.initialCapacityOrDefault());
    locks = new KeyLocks<>(table, Node.factory(settings), pendingWork::release);
    refreshes = hasLoader ? new Refreshes<>(this) : null;
    sweeper =
        evictor.deadlines == null
            ? null
            : new Sweeper<>(
                settings,
                evictor,
                evictor.deadlines,
                requireNonNull(lifetimes),
                pendingWork::expire);
  }

  /** Sets what a read does with a stale entry, and returns the set of running refreshes. */
  public Refreshes<K, V, S> refreshWith(BiFunction<Node<K, S>, S, S> refresher) {
    onStale = refresher;
    return requireNonNull(refreshes);
  }

  public Map<K, CompletableFuture<V>> unfinishedRefreshes() {
    return refreshes == null ? Collections.emptyMap() : refreshes.snapshot();
  }

  @Override
  public WriteListeners<K> writeListeners() {
    return writeListeners;
  }

  @Override
  public Ticker ticker() {
    return ticker;
  }

  @Override
  public long lifetimeLeft(K key) {
    long now = now();
    Node<K, S> node = table.get(key);
    if (node == null || node.slot == Node.PENDING || peek(node, now) == null) {
      return -1;
    }
    return lifetimes == null ? -1 : Math.max(0, lifetimes.remaining(node, now));
  }

  /** Whether a key is neither present nor being loaded or computed. */
  public boolean isUnknown(K key) {
    return table.get(key) == null;
  }

  /** See {@link NodeTable#nodes}. */
  public Stream<Node<K, S>> nodes() {
    return table.nodes();
  }

  public long now() {
    return lifetimes == null ? 0 : lifetimes.now();
  }

  /** Reads a key and tells the policy, expiry and refresh, but not the statistics. */
  public @Nullable S read(K key) {
    Node<K, S> node = table.get(key);
    if (!simple) {
      return readChecked(node, key, true);
    }
    S stored = node == null ? null : node.value();
    if (node != null && stored != null) {
      recordRead(node);
    }
    return stored;
  }

  /** As {@link #read}, for a call that has already removed its share of expired entries. */
  @Nullable S readAgain(K key) {
    return readChecked(table.get(key), key, false);
  }

  public @Nullable S readCounting(K key) {
    S present = read(key);
    statistics.request(key, present != null);
    return present;
  }

  /** Reads a key, and counts a hit if it is present. A miss is counted later, by its load. */
  public @Nullable S readCountingHit(K key) {
    S present = read(key);
    if (present != null) {
      statistics.request(key, true);
    }
    return present;
  }

  /** Counts as a read for the policy and for refresh, but does not change the key's lifetime. */
  @SuppressWarnings("ReturnValueIgnored") // the caller has already chosen its answer
  public void use(K key) {
    long now = now();
    Node<K, S> node = table.get(key);
    S stored = node == null || node.slot == Node.PENDING ? null : peek(node, now);
    if (node != null && stored != null) {
      recordRead(node);
      if (lifetimes != null && lifetimes.untilRefresh(node, now) < 0) {
        onStale.apply(node, stored);
      }
    }
  }

  /** Reads a key without any effect. */
  public @Nullable S peek(Object key) {
    Node<K, S> node = table.get(key);
    return node == null ? null : peek(node, now());
  }

  public @Nullable S peek(Node<K, S> node, long now) {
    // Read the times first. A write sets them last, so new times never revive an old value.
    if (lifetimes != null && (node.slot == Node.ABSENT || lifetimes.hasExpired(node, now))) {
      return null;
    }
    S stored = node.value();
    return stored == null || holder.hasFailed(stored) ? null : stored;
  }

  /** Stores a value without waiting for a load. Returns the key lock that it used, now closed. */
  public KeyLock<K, S> put(K key, S stored) {
    Put put = new Put(key, stored);
    int weight = weigh(key, put.unpacked);
    try (KeyLock<K, S> keyLock = lock(key, NodeTable.hash(key), put)) {
      long lifetime = keyLock.original == null ? put.lifetimeIfNew : EntryTimes.BY_EXPIRY;
      write(keyLock, stored, put.unpacked, weight, lifetime, true);
      return keyLock;
    }
  }

  /** Replaces a value without locking and returns the old one, or null if a lock is needed. */
  @SuppressWarnings("unchecked") // a state that is no key lock is an S
  public @Nullable S swap(K key, S stored) {
    Node<K, S> node = simple && !weighted ? table.get(key) : null;
    Object old = node == null ? null : node.state;
    if (node == null || old == null || old instanceof KeyLock) {
      return null;
    }
    discardPendingLoads(key, node.hash);
    if (old != stored && !node.casState(old, stored)) {
      return null;
    }
    recordRead(node);
    writeListeners.onStore(key, 1, 0);
    notifier.replaced(key, (S) old, stored);
    return (S) old;
  }

  /** Removes a key without waiting for a load. */
  public void invalidate(K key) {
    int hash = NodeTable.hash(key);
    writeListeners.onInvalidate(key);
    discardPendingLoads(key, hash);
    if (table.get(key, hash) != null) {
      try (KeyLock<K, S> keyLock = lock(key, hash, new KeyLock.OvertakingWrite(null))) {
        remove(keyLock, EXPLICIT);
      }
    }
  }

  public void invalidateAll() {
    writeListeners.onClear();
    writeLog.cleared();
    if (refreshes != null) {
      refreshes.discardAll();
    }
    sweep(Effort.ALL);
    // A copy, so that the walk ends even if a listener puts entries back.
    for (Node<K, S> node : table.nodes().toList()) {
      try (KeyLock<K, S> keyLock = lock(node, new KeyLock.OvertakingWrite(null))) {
        if (keyLock != null) {
          remove(keyLock, EXPLICIT);
        }
      }
    }
    evictor.cleanUp(true);
  }

  /** Removes every expired entry, applies the buffered hits, and frees unused memory. */
  public void cleanUp() {
    sweep(Effort.ALL);
    evictor.cleanUp(false);
  }

  /** Keeps refreshes and bulk loads that are under way from storing a value for this key. */
  public void discardPendingLoads(K key, int hash) {
    writeLog.written(hash);
    if (refreshes != null) {
      refreshes.discardForUser(key, hash);
    }
  }

  /**
   * Locks a key, first removing its entry if that has expired, was evicted or failed to load.
   *
   * @param write if given, a running load is overtaken instead of awaited
   */
  public KeyLock<K, S> lock(K key, int hash, KeyLock.@Nullable OvertakingWrite write) {
    sweep(Effort.BEFORE_WRITE);
    while (true) {
      KeyLock<K, S> keyLock = locks.lock(key, hash, write);
      if (pendingWork.keepsLock(keyLock)) {
        return keyLock;
      }
    }
  }

  /** Locks an entry even if its key has been mutated. Returns null if the entry is gone. */
  public @Nullable KeyLock<K, S> lock(Node<K, S> node, KeyLock.@Nullable OvertakingWrite write) {
    while (true) {
      KeyLock<K, S> keyLock = locks.lock(node, node.key, write);
      if (keyLock == null || pendingWork.keepsLock(keyLock)) {
        return keyLock;
      }
    }
  }

  /**
   * Stores a value under a key lock, which must be closed next. If the weigher or the expiry
   * throws, nothing has changed.
   *
   * @param lifetime in nanoseconds, or {@link EntryTimes#BY_EXPIRY}
   * @param explicit true for a user's write, which the policy takes as a hit; false for a load
   */
  public void write(KeyLock<K, S> keyLock, S stored, long lifetime, boolean explicit) {
    V value = holder.unpack(stored);
    write(keyLock, stored, value, weigh(keyLock.key, value), lifetime, explicit);
  }

  private void write(
      KeyLock<K, S> keyLock,
      S stored,
      @Nullable V value,
      int weight,
      long lifetime,
      boolean explicit) {
    Node<K, S> node = keyLock.node;
    long now = now();
    long life =
        lifetimes == null || value == null || lifetime != EntryTimes.BY_EXPIRY
            ? lifetime
            : lifetimes.lifetimeOf(node, keyLock.key, value, now);

    boolean wasPending = node.slot == Node.PENDING;
    if (explicit) {
      discardPendingLoads(keyLock.key, node.hash);
    } else if (refreshes != null && !(wasPending && stored == keyLock.original)) {
      refreshes.discardForLoad(keyLock); // skipped when a stored future merely completes
    }
    keyLock.loaded = !explicit;
    keyLock.writeTime = now;
    if (keyLock.original != null) {
      keyLock.setValue(stored);
      keyLock.cause = REPLACED;
    }
    boolean requeue = lifetimes != null && value != null && lifetimes.stampWrite(node, life, now);
    int slot = node.slot;
    boolean unplaced = slot < 0 && slot != Node.UNTRACKED;
    if (unplaced || weight != node.weight() || requeue || (!explicit && sweeper != null)) {
      evictor.put(keyLock, stored, weight, explicit, now);
    } else if (explicit && evictor.hits != null) {
      evictor.hits.record(node, true);
    }
    if (wasPending || value == null) {
      pendingWork.track(node);
    }
    if (value != null) {
      writeListeners.onStore(keyLock.key, weight, Math.max(0, life));
    }
  }

  /** Removes the value, if any, because the user or the user's function said so. */
  public void removeForUser(KeyLock<K, S> keyLock) {
    discardPendingLoads(keyLock.key, keyLock.node.hash);
    if (keyLock.original != null) {
      remove(keyLock, EXPLICIT);
      writeListeners.onInvalidate(keyLock.key);
    }
  }

  public void resize(long maximum) {
    pendingWork.admitAllCompleted();
    sweep(Effort.ALL);
    List<Victim<K, S>> victims = new ArrayList<>();
    try {
      evictor.resize(maximum, now(), victims);
    } finally {
      pendingWork.removeVictims(victims);
    }
  }

  public void sweep(Effort effort) {
    if (sweeper != null) {
      sweeper.sweep(effort, now());
    }
  }

  @SuppressWarnings("NullAway") // there is a value only if there is a node
  private @Nullable S readChecked(@Nullable Node<K, S> node, K key, boolean sweeps) {
    Sweeper<K, S> sweeper = this.sweeper;
    long now = node == null && sweeper == null ? 0 : now();
    S stored = node == null ? null : peek(node, now);
    if (stored == null) {
      if (sweeps && sweeper != null) {
        sweeper.sweep(Effort.MISS, now);
      }
      return null;
    }
    V value = lifetimes == null || node.slot == Node.PENDING ? null : holder.unpack(stored);
    if (value != null && sweeper != null) {
      if (lifetimes.stampRead(node, key, stored, value, now)) {
        sweeper.shorten(node, now);
      } else if (sweeps && !notifier.hasEvictionListener()) { // a hit must not wait for a listener
        sweeper.sweep(Effort.HIT, now);
      }
    }
    recordRead(node); // after the expired entries have left, as in a replay
    return value != null && lifetimes.untilRefresh(node, now) < 0
        ? onStale.apply(node, stored)
        : stored;
  }

  /** Removes the value, if any, under a key lock, which must be closed next. */
  void remove(KeyLock<K, S> keyLock, RemovalCause cause) {
    Node<K, S> node = keyLock.node;
    if (keyLock.original != null) {
      if (cause.wasEvicted()) {
        notifier.evicting(node.key, keyLock.original, cause);
      }
      discardRefreshOf(node);
      boolean wasPending = node.slot == Node.PENDING;
      evictor.remove(keyLock, cause == EXPIRED);
      if (wasPending) {
        pendingWork.track(node);
      }
      keyLock.cause = cause;
    }
  }

  private void recordRead(Node<K, S> node) {
    if (reads != null) {
      reads.record(node, false);
    }
  }

  void discardRefreshOf(Node<K, S> node) {
    if (refreshes != null) {
      refreshes.discardForRemoval(node);
    }
  }

  private int weigh(K key, @Nullable V value) {
    return value == null ? Node.PENDING : weigher.weigh(key, value);
  }

  /** A put that calls the expiry first, so that if the expiry throws, no load is overtaken. */
  private final class Put extends KeyLock.OvertakingWrite {
    private final K key;
    private final @Nullable V unpacked;
    private long lifetimeIfNew = EntryTimes.BY_EXPIRY;

    Put(K key, S stored) {
      super(stored);
      this.key = key;
      this.unpacked = holder.unpack(stored);
    }

    @Override
    void prepare() {
      if (lifetimes != null && unpacked != null && lifetimeIfNew == EntryTimes.BY_EXPIRY) {
        lifetimeIfNew = Math.max(0, lifetimes.lifetimeOf(null, key, unpacked, now()));
      }
    }
  }
}
