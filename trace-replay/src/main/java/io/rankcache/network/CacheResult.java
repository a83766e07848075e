package io.rankcache.network;

import static java.util.Objects.requireNonNull;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.CacheTree;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Stationary;
import io.rankcache.predictor.internal.simulation.MissCounts;
import io.rankcache.replay.Lifetime;
import io.rankcache.replay.Misses;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** What one cache of a tree did and is predicted to do, over the requests that reach it. */
public final class CacheResult {
  private final NodeSpec cache;
  private final @Nullable String parent;
  private final int depth;
  private final Capacity capacity;
  private final long requests;
  private final long hits;
  private final double byteHitRatio;
  private final MissCounts misses;
  private final Stationary.Outcome stationary;
  private final CacheTree model;
  private final List<String> allKeys;

  /** {@code allKeys} lists the keys of the whole tree, by object number. */
  CacheResult(TreeNode node, @Nullable String parent, int depth, List<String> allKeys) {
    cache = node.topology;
    this.parent = parent;
    this.depth = depth;
    capacity = node.capacity;
    requests = node.requests;
    hits = node.hits;
    byteHitRatio = node.bytesHit / node.bytes;
    misses = node.causes;
    stationary = node.stationary();
    model = node.model;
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

  /** How long an entry lives after it was stored here. */
  public Lifetime ttl() {
    return requireNonNull(cache.ttl());
  }

  /** How long an entry lives after it was last used, if there is such a limit. */
  public Optional<Duration> idle() {
    return requireNonNull(cache.idle()).duration();
  }

  /** The requests that reached it after the warm-up. */
  public long requests() {
    return requests;
  }

  /** How many of its {@link #requests} hit. */
  public long hits() {
    return hits;
  }

  /** Its misses, by cause. */
  public Misses misses() {
    return new Misses(misses.first(), misses.evicted(), misses.expired(), misses.invalidated());
  }

  /** Hits over requests; empty if no request reached it. */
  public OptionalDouble hitRatio() {
    return requests() == 0
        ? OptionalDouble.empty()
        : OptionalDouble.of((double) hits() / (double) requests());
  }

  /** The share of requested bytes that hit; empty if there are no sizes or no bytes requested. */
  public OptionalDouble byteHitRatio() {
    return Double.isNaN(byteHitRatio) ? OptionalDouble.empty() : OptionalDouble.of(byteHitRatio);
  }

  /** The long run under independent requests at the leaves. Its groups are the {@link #keys}. */
  public Stationary.Outcome stationary() {
    return stationary;
  }

  /** The keys that go on reaching it in the long run, listed anew at each call. */
  public List<String> keys() {
    return Arrays.stream(model.objects()).mapToObj(allKeys::get).toList();
  }
}
