package io.rankcache.internal.store;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.RemovalCause;
import io.rankcache.EvictionPolicy;
import io.rankcache.Ranking;
import io.rankcache.internal.policy.PolicyTraits;
import io.rankcache.internal.policy.PolicyTraits.Family;
import io.rankcache.internal.policy.SlotList;
import java.util.Arrays;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Numbers a set of entries with slots, and keeps their {@link Ranking} and {@link ExpiryQueue}s by
 * those numbers. Guarded by the evictor's lock, but for what {@link Leases} allows.
 *
 * <p>A cache has one table for the entries that count against its bound, and one for the others.
 * The bounded table thus gives out the same slots as a replay. A tag in {@link Node#slot} names the
 * table.
 */
final class SlotTable<K, S> {
  /** The tag of the table whose entries weigh nothing, or belong to a cache without a bound. */
  static final int UNBOUNDED = 1 << 30;

  /** With fewer slots than this, the arrays are not worth freeing. */
  private static final int TRIM_FROM = 1024;

  private static final int LOOK_AHEAD = 32;

  /** Below this many entries, victims are in the processor's cache anyway. */
  private static final int LOOK_AHEAD_FROM = 4096;

  final List<ExpiryQueue<K, S>> queues;

  private final int tag;
  private final boolean weighted;
  private final @Nullable EvictionPolicy policy;
  private final @Nullable EntryTimes<K, ?> lifetimes;
  private final Family family;
  private final long seed;
  private final boolean ranksHits;

  /** Whether to prefetch victims, which pays if they are cheap to list and long unused. */
  private final boolean looksAhead;

  private @Nullable Ranking ranking;
  private long maximum;
  private long weight;
  private int victimsFetched;

  private @Nullable Node<K, S>[] nodes = newArray();
  private int slotsIssued;
  private int[] freeSlots = new int[0];
  private int freeCount;

  /** Starts empty. Without a policy, the entries have no order but that of their expiry. */
  SlotTable(
      int tag,
      @Nullable EvictionPolicy policy,
      long maximum,
      Settings<K, ?> settings,
      @Nullable EntryTimes<K, ?> lifetimes) {
    this.tag = tag;
    this.policy = policy;
    this.lifetimes = lifetimes;
    this.maximum = maximum;
    this.seed = settings.seed();
    this.weighted = settings.isWeighted() && tag != UNBOUNDED;
    this.ranking = policy == null ? null : policy.newRanking(maximum, seed);
    this.ranksHits = ranking != null && !ranking.ignoresHits();
    this.family = policy == null ? Family.NONE : PolicyTraits.of(policy).family();
    this.looksAhead = family == Family.LRU || family == Family.KRU;
    this.queues =
        lifetimes == null
            ? List.of()
            : lifetimes.bases.stream()
                .map(basis -> new ExpiryQueue<K, S>(basis, lifetimes, this::nodeAt))
                .toList();
  }

  /** A node's slot without its tag. */
  static int indexOf(int slot) {
    return slot & (UNBOUNDED - 1);
  }

  boolean ranksHits() {
    return ranksHits;
  }

  long weight() {
    return weight;
  }

  void resize(long capacity) {
    requireNonNull(ranking).resize(capacity);
    maximum = capacity;
  }

  boolean hasRoomFor(int extraWeight) {
    return weight + extraWeight <= maximum;
  }

  void add(Node<K, S> node) {
    int slot = freeCount > 0 ? freeSlots[freeCount - 1] : slotsIssued;
    if (slot == nodes.length) {
      nodes = Arrays.copyOf(nodes, (int) Math.min(maximum, SlotList.grownLength(2L * slot) / 2));
    }
    // A policy of the user's may throw, so nothing else changes before it has agreed.
    if (ranking != null && weighted) {
      ranking.add(slot, NodeTable.spread(node.hash), node.weight());
    } else if (ranking != null) {
      ranking.add(slot, NodeTable.spread(node.hash));
    }
    if (freeCount > 0) {
      freeCount--;
    } else {
      slotsIssued++;
    }
    nodes[slot] = node;
    node.lazySetSlot(slot | tag);
    weight += node.weight();
    reschedule(node);
  }

  /** Records a present entry's new weight and times. */
  void update(Node<K, S> node, int newWeight, boolean hit) {
    reschedule(node);
    if (hit && ranksHits) {
      requireNonNull(ranking).hit(indexOf(node.slot));
    }
    if (newWeight != node.weight()) {
      requireNonNull(ranking).reweigh(indexOf(node.slot), newWeight);
      weight += newWeight - node.weight();
      node.setWeight(newWeight);
    }
  }

  void reschedule(Node<K, S> node) {
    for (int i = 0; i < queues.size(); i++) {
      queues.get(i).schedule(indexOf(node.slot));
    }
  }

  /** Applies a buffered hit. {@link #endBatch} must follow. */
  void hit(int slot, boolean write) {
    for (int i = 0; i < queues.size(); i++) {
      queues.get(i).touch(slot, write);
    }
    if (ranksHits) {
      requireNonNull(ranking).hit(slot);
    }
  }

  void endBatch() {
    for (int i = 0; i < queues.size(); i++) {
      queues.get(i).endBatch();
    }
  }

  /**
   * Frees a node's slot, and leaves the node {@link Node#EVICTED}.
   *
   * @param victim whether the ranking chose it
   */
  void remove(Node<K, S> node, boolean victim) {
    int slot = indexOf(node.slot);
    if (ranking != null && victim) {
      ranking.remove(slot);
    } else if (ranking != null) {
      ranking.invalidate(slot);
    }
    for (int i = 0; i < queues.size(); i++) {
      queues.get(i).remove(slot);
    }
    node.lazySetSlot(Node.EVICTED);
    nodes[slot] = null;
    weight -= node.weight();
    if (freeCount == freeSlots.length) {
      freeSlots = Arrays.copyOf(freeSlots, SlotList.grownLength(freeCount));
    }
    freeSlots[freeCount++] = slot;
  }

  /** The entry to evict to make room for {@code extraWeight}. */
  Node<K, S> victim(int extraWeight) {
    Ranking order = requireNonNull(ranking);
    if (looksAhead && slotsIssued - freeCount >= LOOK_AHEAD_FROM && --victimsFetched <= 0) {
      int[] slots = new int[LOOK_AHEAD];
      PrimitiveIterator.OfInt coldest = order.coldest();
      Arrays.setAll(slots, i -> coldest.nextInt());
      victimsFetched = fetch(slots);
    }
    return nodeAt(weighted ? order.victim(extraWeight) : order.victim());
  }

  /** About how many misses a newcomer outlasts in a full cache, or 0 if that may be none. */
  long newcomerDistance() {
    return switch (family) {
      case LRU, KRU, FIFO, RANDOM -> requireNonNull(policy).victimRank(maximum);
      case KRP, NONE -> 0;
    };
  }

  /** Runs the ranking through {@code slots.length} misses, and stores each victim's slot there. */
  void rankNewcomers(int[] slots) {
    Ranking order = requireNonNull(ranking);
    for (int i = 0; i < slots.length; i++) {
      slots[i] = order.victim();
      order.remove(slots[i]);
      order.add(slots[i], 0); // a policy with a newcomer distance ignores the key
    }
  }

  /** Removes a leased slot's entry in favour of a newcomer, unless another thread has it. */
  @SuppressWarnings("unchecked") // a state that is no key lock is an S
  Evictor.@Nullable Victim<K, S> handOver(int slot, Node<K, S> newcomer) {
    Node<K, S> node = nodeAt(slot);
    Object state = node.state;
    if (state == null || state instanceof KeyLock || !node.casState(state, null)) {
      return null;
    }
    node.lazySetSlot(Node.ABSENT);
    nodes[slot] = newcomer;
    newcomer.lazySetSlot(slot);
    return new Evictor.Victim<>(node, (S) state, RemovalCause.SIZE);
  }

  /** Adds live entries to a list in one of the ranking's orders, until it has {@code limit}. */
  void copy(
      Function<Ranking, PrimitiveIterator.OfInt> order,
      int limit,
      long now,
      List<Node<K, S>> copy) {
    if (ranking != null && copy.size() < limit) {
      PrimitiveIterator.OfInt slots = order.apply(ranking);
      while (copy.size() < limit && slots.hasNext()) {
        Node<K, S> node = nodeAt(slots.nextInt());
        if (lifetimes == null || !lifetimes.hasExpired(node, now)) {
          copy.add(node);
        }
      }
    }
  }

  /**
   * Frees the arrays if there is no entry left. A policy that has a memory, such as a random
   * sequence or a history of keys, must go on as a replay would. It starts afresh only when the
   * user has cleared the cache, and never if it is the user's own.
   */
  void trim(boolean cleared) {
    if (freeCount < slotsIssued || slotsIssued < TRIM_FROM || !(cleared || isMemoryless())) {
      return;
    }
    if (policy != null && !PolicyTraits.of(policy).spellings().isEmpty()) {
      ranking = policy.newRanking(maximum, seed);
    }
    queues.forEach(ExpiryQueue::trim);
    nodes = newArray();
    freeSlots = new int[0];
    slotsIssued = 0;
    freeCount = 0;
  }

  private boolean isMemoryless() {
    return policy == null
        || switch (family) {
          case LRU, KRU, KRP, FIFO -> true;
          case RANDOM, NONE -> false;
        };
  }

  /**
   * Reads the nodes and values of coming victims into the processor's cache. In one loop the memory
   * loads overlap, while eviction would wait for each in turn. See {@code CacheSpeed
   * free_load=lru}.
   *
   * @return how many are unlocked, and so can be expected to leave in turn
   */
  int fetch(int[] slots) {
    int unlocked = 0;
    for (int slot : slots) {
      unlocked += nodeAt(slot).state instanceof KeyLock ? 0 : 1;
    }
    return unlocked;
  }

  private Node<K, S> nodeAt(int slot) {
    Node<K, S> node = slot < 0 || slot >= slotsIssued ? null : nodes[slot];
    if (node == null) {
      throw new IllegalStateException(
          "%s named slot %d, which is empty; a Ranking may name only slots that it holds"
              .formatted(requireNonNull(ranking).getClass().getName(), slot));
    }
    return node;
  }

  @SuppressWarnings("unchecked") // the array never leaves this class
  private static <K, S> Node<K, S>[] newArray() {
    return (Node<K, S>[]) new Node<?, ?>[0];
  }
}
