package com.example;

import io.rankcache.Ranking;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.Set;

/**
 * Second chance, also known as CLOCK: first in, first out, except that an entry which was hit goes
 * round once more. It runs in a live cache and, as {@code --policy com.example.SecondChance}, in a
 * replay:
 *
 * <pre>{@code
 * RankCache.newBuilder()
 *     .maximumSize(1000)
 *     .policy(EvictionPolicy.custom("second-chance", SecondChance::new))
 *     .build();
 * }</pre>
 *
 * <p>Calls never overlap, so plain collections do. Arrays indexed by slot would be faster.
 */
public final class SecondChance implements Ranking {
  private final Set<Integer> oldestFirst = new LinkedHashSet<>();
  private final BitSet wasHit = new BitSet();

  @Override
  public void hit(int slot) {
    wasHit.set(slot);
  }

  @Override
  public void add(int slot, long keyHash) {
    oldestFirst.add(slot);
  }

  @Override
  public void remove(int slot) {
    oldestFirst.remove(slot);
    wasHit.clear(slot);
  }

  @Override
  public int victim() {
    while (true) {
      int oldest = oldestFirst.iterator().next();
      if (!wasHit.get(oldest)) {
        return oldest;
      }
      remove(oldest);
      oldestFirst.add(oldest);
    }
  }

  /** The reverse of the order of eviction: those that were hit, then the rest, newest first. */
  @Override
  public PrimitiveIterator.OfInt ranks() {
    List<Integer> slots = new ArrayList<>(oldestFirst);
    slots.sort((a, b) -> Boolean.compare(wasHit.get(a), wasHit.get(b)));
    Collections.reverse(slots);
    return slots.stream().mapToInt(Integer::intValue).iterator();
  }
}
