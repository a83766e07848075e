package io.rankcache.advisor;

import static io.rankcache.predictor.internal.simulation.RequestBatch.FOREVER;
import static io.rankcache.predictor.internal.simulation.RequestBatch.LOOKUP;
import static io.rankcache.predictor.internal.simulation.RequestBatch.READ;
import static io.rankcache.predictor.internal.simulation.RequestBatch.RENEW;

import io.rankcache.advisor.internal.events.CacheRules;
import io.rankcache.advisor.internal.events.RequestAssembler;
import io.rankcache.predictor.internal.simulation.ObjectCounts;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** A sample's requests, kept for replays. Times, weights and lifetimes are kept only if needed. */
final class SampledRequests implements RequestAssembler.Sink {
  private static final int BATCH = 1 << 11;

  private final CacheRules rules;
  private final BitSet hits = new BitSet();

  private int[] ids = {};
  private byte[] operations = {};
  private long[] times = {};
  private int[] weights = {};
  private long[] lifetimes = {};
  private int size;
  private int reads;
  private int loadingReads;
  private int heaviest;

  SampledRequests(CacheRules rules) {
    this.rules = rules;
  }

  @Override
  public void accept(int id, long time, byte operation, boolean hit, int weight, long lifetime) {
    if (size == ids.length) {
      grow();
    }
    ids[size] = id;
    operations[size] = operation;
    hits.set(size, hit);
    if (rules.expires()) {
      times[size] = time;
    }
    if (rules.weighted()) {
      weights[size] = weight;
      heaviest = Math.max(heaviest, weight);
    }
    if (rules.expiry().variable()) {
      lifetimes[size] = lifetime;
    }
    reads += isRead(size++) ? 1 : 0;
    loadingReads += operation == READ ? 1 : 0;
  }

  int reads() {
    return reads;
  }

  int heaviest() {
    return heaviest;
  }

  /** The share of the requests that are anything but a {@code READ}, which loads on a miss. */
  double shareOfOthers() {
    return (double) (size - loadingReads) / Math.max(1, size);
  }

  /** The key of each read. */
  int[] readIds() {
    return IntStream.range(0, size).filter(this::isRead).map(row -> ids[row]).toArray();
  }

  /** Counts each key's reads, or only its real hits, after the first {@code skipped} reads. */
  ObjectCounts countReads(int skipped, int keys, boolean onlyHits) {
    ObjectCounts counts = new ObjectCounts(keys);
    for (int row = rowOfRead(skipped); row < size; row++) {
      if (onlyHits ? hits.get(row) : isRead(row)) {
        counts.add(ids, row, row + 1);
      }
    }
    return counts;
  }

  /** The capacity that holds every key at its largest weight. */
  long footprint(int keys, IntToLongFunction scaleWeight) {
    if (!rules.weighted()) {
      return keys;
    }
    int[] most = new int[keys];
    for (int row = 0; row < size; row++) {
      most[ids[row]] = Math.max(most[ids[row]], weights[row]);
    }
    return Arrays.stream(most).mapToLong(scaleWeight).sum();
  }

  /** Passes on every request in order, with its weight and lifetime scaled. */
  void replay(IntToLongFunction scaleWeight, double lifetimeScale, Consumer<RequestBatch> run) {
    Batcher batcher = new Batcher(scaleWeight, lifetimeScale, run);
    for (int row = 0; row < size; row++) {
      batcher.add(row, rules.expires() ? times[row] : 0);
    }
    batcher.flush();
  }

  /**
   * Replays the requests after the first {@code skipped} reads twice, each time in a random order.
   * The timestamps are not shuffled, and a {@code RENEW} moves with the request before it.
   */
  void replayShuffledTwice(int skipped, IntToLongFunction scaleWeight, Consumer<RequestBatch> run) {
    int[] places =
        IntStream.range(rowOfRead(skipped), size).filter(row -> operations[row] != RENEW).toArray();
    int[] order = places.clone();
    SplittableRandom random = new SplittableRandom(1);
    Batcher batcher = new Batcher(scaleWeight, 1, run);
    long span = rules.expires() ? times[size - 1] - times[places[0]] : 0;
    for (int pass = 0; pass < 2; pass++) {
      for (int i = 0; i < order.length; i++) {
        int drawn = random.nextInt(i, order.length);
        int row = order[drawn];
        order[drawn] = order[i];
        order[i] = row;
        do {
          batcher.add(row++, rules.expires() ? times[places[i]] + pass * span : 0);
        } while (row < size && operations[row] == RENEW);
      }
    }
    batcher.flush();
  }

  static long scaleLifetime(long lifetime, double scale) {
    return lifetime == FOREVER ? FOREVER : Math.round((double) lifetime * scale);
  }

  private boolean isRead(int row) {
    return operations[row] == READ || operations[row] == LOOKUP;
  }

  private int rowOfRead(int number) {
    int row = 0;
    for (int passed = 0; passed < number; row++) {
      passed += isRead(row) ? 1 : 0;
    }
    return row;
  }

  private void grow() {
    int length = size + size / 2 + BATCH;
    ids = Arrays.copyOf(ids, length);
    operations = Arrays.copyOf(operations, length);
    times = Arrays.copyOf(times, rules.expires() ? length : 0);
    weights = Arrays.copyOf(weights, rules.weighted() ? length : 0);
    lifetimes = Arrays.copyOf(lifetimes, rules.expiry().variable() ? length : 0);
  }

  /** Copies requests into {@link RequestBatch}es, scaling their weights and lifetimes. */
  private final class Batcher {
    private final int[] batchIds = new int[BATCH];
    private final byte[] batchOperations = new byte[BATCH];
    private final long[] batchTimes = new long[BATCH];
    private final long[] batchWeights = new long[BATCH];
    private final long[] batchLifetimes = new long[BATCH];
    private final IntToLongFunction scaleWeight;
    private final double lifetimeScale;
    private final Consumer<RequestBatch> run;

    private int count;

    Batcher(IntToLongFunction scaleWeight, double lifetimeScale, Consumer<RequestBatch> run) {
      this.scaleWeight = scaleWeight;
      this.lifetimeScale = lifetimeScale;
      this.run = run;
    }

    void add(int row, long time) {
      batchIds[count] = ids[row];
      batchOperations[count] = operations[row];
      batchTimes[count] = time;
      if (rules.weighted()) {
        batchWeights[count] = scaleWeight.applyAsLong(weights[row]);
      }
      if (rules.expiry().variable()) {
        batchLifetimes[count] = scaleLifetime(lifetimes[row], lifetimeScale);
      }
      if (++count == BATCH) {
        flush();
      }
    }

    void flush() {
      run.accept(
          RequestBatch.of(batchIds, count)
              .withOperations(loadingReads < size ? batchOperations : null)
              .withTimes(rules.expires() ? batchTimes : null)
              .withWeights(rules.weighted() ? batchWeights : null)
              .withLifetimes(rules.expiry().variable() ? batchLifetimes : null));
      count = 0;
    }
  }
}
