package io.rankcache;

import java.util.PrimitiveIterator;
import java.util.stream.IntStream;

/**
 * The state of one eviction policy in one cache. Implement it to run a policy of your own, in the
 * live cache and in a replay alike:
 *
 * <pre>{@code
 * RankCache.newBuilder().maximumSize(1000).policy(EvictionPolicy.custom("clock", Clock::new)).build();
 * }</pre>
 *
 * <p>An entry is known only by its <em>slot</em>, a non-negative number that is meant as an index
 * into arrays which the ranking grows on demand. A slot can exceed the capacity, and is used again
 * after its removal.
 *
 * <p>Calls never overlap, so an implementation needs no locks. {@link #resize} is called first. On
 * a miss, a full cache calls {@link #victim()} and {@link #remove} until the newcomer fits, and
 * then {@link #add(int, long) add}. Iterators are abandoned before the next change.
 */
public interface Ranking {

  /** Records a request for a slot that is present. */
  void hit(int slot);

  /**
   * Adds a slot that is absent.
   *
   * @param keyHash equal for equal keys, so that a policy can recognise a key that it once evicted;
   *     its value differs between a live cache and a replay
   */
  void add(int slot, long keyHash);

  /**
   * Adds a slot that is absent, in a cache bounded by weight. The default ignores the weight.
   *
   * @param weight at least 1, in the unit of the capacity
   */
  default void add(int slot, long keyHash, long weight) {
    add(slot, keyHash);
  }

  /** Announces a present slot's new weight, at least 1. The caller evicts any excess afterwards. */
  default void reweigh(int slot, long weight) {}

  /** Removes a slot that is present: a victim, or whatever {@link #invalidate} passes on. */
  void remove(int slot);

  /**
   * Removes a present slot that is not a victim, as when its entry expires or is deleted. The
   * default is {@link #remove}.
   */
  default void invalidate(int slot) {
    remove(slot);
  }

  /** Names the slot to evict next, without removing it. At least one slot is present. */
  int victim();

  /**
   * As {@link #victim()}, in a cache bounded by weight. The default ignores the weight.
   *
   * @param weight the weight of the new entry, or 0 if a resize or an update needs the room
   */
  default int victim(long weight) {
    return victim();
  }

  /** Walks the present slots from rank 1 down. */
  PrimitiveIterator.OfInt ranks();

  /**
   * Walks the present slots from the next victim to the one most likely to stay. The default, which
   * reverses a copy of {@link #hottest}, takes linear time.
   */
  default PrimitiveIterator.OfInt coldest() {
    IntStream.Builder copy = IntStream.builder();
    hottest().forEachRemaining(copy);
    int[] slots = copy.build().toArray();
    return IntStream.range(0, slots.length).map(i -> slots[slots.length - 1 - i]).iterator();
  }

  /** Walks {@link #coldest} backwards. The default suits a policy that evicts its last rank. */
  default PrimitiveIterator.OfInt hottest() {
    return ranks();
  }

  /** Announces the capacity, in entries or in weight. The caller evicts any excess afterwards. */
  default void resize(long capacity) {}

  /** Whether {@link #hit} does nothing, so that a cache need not record hits. Asked once. */
  default boolean ignoresHits() {
    return false;
  }
}
