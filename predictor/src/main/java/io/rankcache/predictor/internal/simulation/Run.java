package io.rankcache.predictor.internal.simulation;

import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Feeds one simulated cache, and counts what it does after the warm-up. */
public final class Run implements Consumer<RequestBatch> {
  /** The events served at a time: few enough that prefetched data is still in the L1 cache. */
  private static final int STEP = 1 << 8;

  private final Simulator simulator;
  private final @Nullable ObjectCounts hits;
  private final Stretches stretches = new Stretches();
  private final int[] sorted = new int[STEP];

  private long warmupLeft;
  private MissCounts warmupMisses = MissCounts.NONE;

  /**
   * {@code hits} is null if hits are not needed by object. Counting hits is faster than counting
   * misses, since hits fall on hot objects whose counters are in the processor's cache.
   */
  public Run(Simulator simulator, long warmup, @Nullable ObjectCounts hits) {
    this.simulator = simulator;
    this.warmupLeft = warmup;
    this.hits = hits;
  }

  @Override
  public void accept(RequestBatch batch) {
    int count = batch.count();
    for (int from = 0; from < count; ) {
      long room = warmupLeft > 0 ? warmupLeft : stretches.room();
      int to = from + (int) Math.min(room, Math.min(STEP, count - from));
      int length = batch.requests(from, to);
      int missCount = simulator.serve(batch, from, to, sorted);
      from = to;
      if (warmupLeft > 0) {
        warmupLeft -= length;
        warmupMisses = simulator.misses();
        continue;
      }
      stretches.add(length, length - missCount);
      if (hits != null) {
        hits.add(sorted, missCount, length);
      }
    }
  }

  public long requests() {
    return Arrays.stream(stretches.requests()).sum();
  }

  public long hits() {
    return Arrays.stream(stretches.hits()).sum();
  }

  public MissCounts misses() {
    return simulator.misses().since(warmupMisses);
  }

  /** As {@link Simulator#lateEvents}. Unlike the other counts, this includes the warm-up. */
  public long lateEvents() {
    return simulator.lateEvents();
  }

  public double hitRatio() {
    return (double) hits() / (double) requests();
  }

  public Stretches stretches() {
    return stretches;
  }

  public @Nullable ObjectCounts hitsByObject() {
    return hits;
  }
}
