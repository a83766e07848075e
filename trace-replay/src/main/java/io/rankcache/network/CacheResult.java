package io.rankcache.network;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.CacheTree;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Stationary;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** What one cache of a tree did and is predicted to do, over the requests that reach it. */
public final class CacheResult {
  /** The byte hit ratio is NaN if no byte was requested. */
  record Counts(long requests, long hits, double byteHitRatio) {}

  private final Topology cache;
  private final @Nullable String parent;
  private final int depth;
  private final Capacity capacity;
  private final Counts counts;
  private final CacheTree model;
  private final List<String> allKeys;

  CacheResult(
      Topology cache,
      @Nullable String parent,
      int depth,
      Capacity capacity,
      Counts counts,
      CacheTree model,
      List<String> allKeys) {
    this.cache = cache;
    this.parent = parent;
    this.depth = depth;
    this.capacity = capacity;
    this.counts = counts;
    this.model = model;
    this.allKeys = allKeys;
  }

  /** The cache's name. */
  public String name() {
    return cache.name();
  }

  /** The name of the cache that gets its misses; empty for the root. */
  public Optional<String> parent() {
    return Optional.ofNullable(parent);
  }

  /** The number of caches above it. */
  public int depth() {
    return depth;
  }

  /** Its policy. */
  public EvictionPolicy policy() {
    return cache.policy();
  }

  /** Its capacity, with a share resolved. */
  public Capacity capacity() {
    return capacity;
  }

  /** The requests that reached it after the warm-up. */
  public long requests() {
    return counts.requests();
  }

  /** How many of those hit. */
  public long hits() {
    return counts.hits();
  }

  /** Hits over requests; empty if no request reached it. */
  public OptionalDouble hitRatio() {
    return requests() == 0
        ? OptionalDouble.empty()
        : OptionalDouble.of((double) hits() / (double) requests());
  }

  /** The same by bytes; empty if there are no sizes, or no byte was requested. */
  public OptionalDouble byteHitRatio() {
    double ratio = counts.byteHitRatio();
    return Double.isNaN(ratio) ? OptionalDouble.empty() : OptionalDouble.of(ratio);
  }

  /** The long run under independent requests at the leaves. Its groups are the {@link #keys}. */
  public Stationary.Outcome stationary() {
    return model.outcome();
  }

  /** The keys that go on reaching it in the long run, listed anew at each call. */
  public List<String> keys() {
    return Arrays.stream(model.objects()).mapToObj(allKeys::get).toList();
  }
}
