package io.rankcache.advisor;

import io.rankcache.advisor.internal.events.CacheRules;
import io.rankcache.advisor.internal.events.RequestAssembler;
import io.rankcache.advisor.internal.events.Resident;
import io.rankcache.predictor.internal.simulation.ObjectCounts;
import io.rankcache.predictor.internal.simulation.SampleCorrection;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * An {@link EventLog} decoded into requests, with keys numbered from 0. The first requests only
 * warm up a replay's cache; the reads after them are the "counted" reads.
 */
final class Sample {
  /** Unless the log begins with an empty cache, its first 1/8 only warms up the replays. */
  private static final int WARM_UP_SHARE = 8;

  final SampledRequests requests;

  /** The sampled reads in the warm-up. */
  final int warmUpReads;

  /** The counted reads of each key. */
  final ObjectCounts counts;

  /** The counted reads of the sampled keys that the real cache missed. */
  final double realMisses;

  /** The share of all keys that is sampled. */
  final double rate;

  /** The counted reads, sampled or not. */
  final long reads;

  /** The reads, sampled or not, that came before the log's first. */
  final long readsBefore;

  /** The keys whose first event is a counted hit: they were stored before the log began. */
  final BitSet preloaded = new BitSet();

  /** Whether the log still holds every read since attaching, all of them inside the window. */
  final boolean isGrowing;

  private final long hits;
  private final double realEstimate;
  private final int level;
  private final int keyMask;
  private final KeyNumbers numbers = new KeyNumbers();

  /** An entry of the real cache, with its key's hash. */
  record HashedResident(long hash, Resident entry) {}

  /**
   * Decodes a log.
   *
   * @param residents give the weight and lifetime of keys that have no store in the log
   */
  Sample(
      EventLog.View view,
      boolean beganEmpty,
      CacheRules rules,
      Supplier<Stream<HashedResident>> residents) {
    List<LogBlock> blocks = view.blocks();
    int warming = Math.max(view.stale(), beganEmpty && view.isWhole() ? 0 : warmUp(blocks));
    isGrowing = view.isWhole() && view.stale() == 0;
    readsBefore = view.forgotten();
    List<LogBlock> counted = blocks.subList(warming, blocks.size());
    reads = counted.stream().mapToLong(block -> block.requests).sum();
    hits = counted.stream().mapToLong(block -> block.hits).sum();

    level = blocks.stream().mapToInt(block -> block.level).max().orElse(0);
    int birthLevel = blocks.stream().mapToInt(block -> block.birthLevel).min().orElse(0);
    keyMask = (int) ((1L << (LogBlock.KEY_BITS - (level - birthLevel))) - 1);
    rate = Math.scalb(1.0, -level);

    requests = new SampledRequests(rules);
    RequestAssembler assembler = new RequestAssembler(rules, requests);
    int uncounted = 0;
    for (int i = 0; i < blocks.size(); i++) {
      int blockReads = numberKeys(blocks.get(i), i >= warming, assembler);
      uncounted += i < warming ? blockReads : 0;
    }
    warmUpReads = uncounted;
    if ((rules.weighted() || rules.expiry().variable()) && !blocks.isEmpty()) {
      long span = blocks.get(blocks.size() - 1).firstTime - blocks.get(0).firstTime;
      residents.get().forEach(resident -> assume(resident, span, assembler));
    }
    blocks.forEach(block -> decode(block, assembler));
    assembler.finish();

    counts = requests.countReads(warmUpReads, keys(), false);
    ObjectCounts realHits = requests.countReads(warmUpReads, keys(), true);
    realMisses = countedReads() - realHits.weigh(id -> 1);
    realEstimate = correction(realHits).hitRatio(countedReads(), realMisses);
  }

  /** Corrects for hot keys that fell in or out of the sample, given a replay's hits by key. */
  SampleCorrection correction(ObjectCounts hitsByKey) {
    return SampleCorrection.of(rate * reads, counts, hitsByKey);
  }

  /**
   * Estimates the hit ratio over all keys from a count of the sample's misses.
   *
   * <p>The real cache's hit ratio is known, so the sample's error for that cache is known too.
   * Other caches have much the same error on the same sample, so it is subtracted from their
   * estimates. Less is subtracted near a hit ratio of 0 or 1, where sampling causes no error.
   */
  double hitRatio(SampleCorrection correction, double misses) {
    double estimate = correction.hitRatio(countedReads(), misses);
    if (rate == 1 || realEstimate == 0 || realEstimate == 1) {
      return estimate;
    }
    double share = Math.min(estimate / realEstimate, (1 - estimate) / (1 - realEstimate));
    return estimate + share * (observedHitRatio() - realEstimate);
  }

  double observedHitRatio() {
    return (double) hits / reads;
  }

  int keys() {
    return numbers.size();
  }

  int countedReads() {
    return requests.reads() - warmUpReads;
  }

  /** The share of the counted reads that {@link #preloaded} stands for. */
  double preloadedShare() {
    return preloaded.cardinality() / (rate * reads);
  }

  /**
   * Numbers a block's sampled keys and returns its sampled reads. Also gives the assembler each
   * key's first stored weight and lifetime, to use for the hits before that store.
   */
  private int numberKeys(LogBlock block, boolean isCounted, RequestAssembler assembler) {
    int blockReads = 0;
    for (int at = 0; at < block.size; at += block.length(at)) {
      if (block.isSampled(at, level)) {
        int kind = block.kind(at);
        int unused = numbers.size();
        int id = number(block, at);
        if (id == unused && kind == LogBlock.HIT && isCounted) {
          preloaded.set(id);
        }
        if (LogBlock.isStore(kind)) {
          assembler.assume(id, block.weight(at), block.lifetime(at));
        }
        blockReads += kind <= LogBlock.MISS_AND_STORE ? 1 : 0;
      }
    }
    return blockReads;
  }

  /** An entry with no store in the log predates it, so its lifetime is what is left + span. */
  private void assume(HashedResident resident, long span, RequestAssembler assembler) {
    boolean sampled = (resident.hash() & LogBlock.samplingBits(level)) == 0;
    int id = sampled ? numbers.find((int) (resident.hash() >>> (level + 1)) & keyMask) : -1;
    if (id >= 0) {
      long left = resident.entry().lifetime();
      assembler.assume(id, resident.entry().weight(), Math.max(left, left + span));
    }
  }

  private void decode(LogBlock block, RequestAssembler assembler) {
    assembler.at(block.firstTime);
    for (int at = 0; at < block.size; at += block.length(at)) {
      int kind = block.kind(at);
      if (kind == LogBlock.TIME) {
        assembler.at(block.time(at));
      } else if (kind == LogBlock.CLEAR) {
        assembler.clear();
      } else if (block.isSampled(at, level)) {
        int id = number(block, at);
        switch (kind) {
          case LogBlock.HIT, LogBlock.MISS -> assembler.read(id, kind == LogBlock.HIT);
          case LogBlock.MISS_AND_STORE -> {
            assembler.read(id, false);
            assembler.store(id, block.weight(at), block.lifetime(at));
          }
          case LogBlock.STORE -> assembler.store(id, block.weight(at), block.lifetime(at));
          case LogBlock.INVALIDATE -> assembler.invalidate(id);
          case LogBlock.SET_LIFETIME -> assembler.setLifetime(id, block.lifetime(at));
          default -> assembler.lifetimeAfterHit(id, block.lifetime(at));
        }
      }
    }
  }

  private int number(LogBlock block, int at) {
    return numbers.of(block.key(at, level) & keyMask);
  }

  private static int warmUp(List<LogBlock> blocks) {
    long left = blocks.stream().mapToLong(block -> block.requests).sum() / WARM_UP_SHARE;
    int count = 0;
    while (left > 0) {
      left -= blocks.get(count++).requests;
    }
    return count;
  }
}
