package io.rankcache.replay;

import io.rankcache.predictor.Requests;
import io.rankcache.replay.internal.Simulator;
import org.jspecify.annotations.Nullable;

/** Feeds one simulated cache, and counts what it does after the warm-up. */
final class Run implements Requests.Sink {
  /** Short enough that the misses are still in the first-level cache when they are counted. */
  private static final int STEP = 1 << 11;

  private final Simulator simulator;
  private final @Nullable ObjectCounts misses;
  private final Stretches stretches = new Stretches();
  private final int[] missed = new int[STEP];

  private long warmupLeft;

  /** Takes null for {@code misses} where no one needs them by object. */
  Run(Simulator simulator, long warmup, @Nullable ObjectCounts misses) {
    this.simulator = simulator;
    this.warmupLeft = warmup;
    this.misses = misses;
  }

  @Override
  public void accept(int[] ids, int count) {
    for (int from = 0; from < count; ) {
      long room = warmupLeft > 0 ? warmupLeft : stretches.room();
      int length = (int) Math.min(room, Math.min(STEP, count - from));
      int missCount = simulator.serve(ids, from, from + length, missed);
      from += length;
      if (warmupLeft > 0) {
        warmupLeft -= length;
        continue;
      }
      stretches.add(length, length - missCount);
      if (misses != null) {
        misses.add(missed, 0, missCount);
      }
    }
  }

  Stretches stretches() {
    return stretches;
  }

  @Nullable ObjectCounts misses() {
    return misses;
  }
}
