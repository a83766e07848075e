package io.rankcache.internal.policy.adaptive;

import java.util.function.IntUnaryOperator;

/**
 * Picks a victim among the entries that have left the {@link Window}. No order of them is kept, so
 * it compares a few candidates: some recently added slots (newcomers), the runners-up of the last
 * two choices, and the next slots under a clock hand.
 */
final class VictimSampler {
  /** The newcomers looked at are the latest, and the 4th, 16th and 64th latest. */
  private static final int NEWCOMERS = 64;

  /** A candidate's index replaces the low bits of its worth, so one minimum gives both. */
  private static final int NUMBER_MASK = 127;

  private final SlotSet present;
  private final int[] newcomers;
  private final int[] candidates = new int[NUMBER_MASK + 1];
  private int size;
  private int added;
  private int hand;
  private int runnerUp;
  private int earlierRunnerUp;

  VictimSampler() {
    present = new SlotSet();
    newcomers = new int[NEWCOMERS];
  }

  /** A sampler that will choose as the given one would, and whose removals leave that one alone. */
  VictimSampler(VictimSampler original) {
    present = original.present.copy();
    newcomers = original.newcomers.clone();
    size = original.size;
    added = original.added;
    hand = original.hand;
    runnerUp = original.runnerUp;
    earlierRunnerUp = original.earlierRunnerUp;
  }

  void add(int slot) {
    present.add(slot);
    size++;
    newcomers[added++ & (NEWCOMERS - 1)] = slot;
  }

  void remove(int slot) {
    present.remove(slot);
    size--;
  }

  int size() {
    return size;
  }

  boolean contains(int slot) {
    return present.contains(slot);
  }

  /**
   * The candidate of least worth. Ties go to the newest, so older entries stay.
   *
   * @param swept how many slots the hand passes: at least 1 and at most 120
   * @param worth not negative
   */
  int choose(int swept, IntUnaryOperator worth) {
    int count = 0;
    for (int lag = 1; lag <= NEWCOMERS; lag *= 4) {
      count = offer(newcomers[(added - lag) & (NEWCOMERS - 1)], count);
    }
    count = offer(runnerUp, offer(earlierRunnerUp, count));
    for (int i = Math.min(swept, size); i > 0; i--) {
      hand = present.after(hand);
      candidates[count++] = hand;
    }
    int least = Integer.MAX_VALUE;
    int second = Integer.MAX_VALUE;
    for (int i = 0; i < count; i++) {
      int ranked = (worth.applyAsInt(candidates[i]) & ~NUMBER_MASK) | i;
      second = Math.min(second, Math.max(least, ranked));
      least = Math.min(least, ranked);
    }
    earlierRunnerUp = runnerUp;
    runnerUp = candidates[second & NUMBER_MASK];
    return candidates[least & NUMBER_MASK];
  }

  private int offer(int slot, int count) {
    candidates[count] = slot;
    return present.contains(slot) ? count + 1 : count;
  }
}
