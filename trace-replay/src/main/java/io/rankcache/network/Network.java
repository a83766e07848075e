package io.rankcache.network;

import static java.util.Objects.requireNonNull;

import io.rankcache.replay.Lifetime;
import io.rankcache.replay.internal.spool.EventSpool;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.Writes;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Replays a tree of caches from empty, and predicts each of them.
 *
 * <pre>{@code
 * NetworkResult result = new Network().warmupShare(0.1).run(Topology.read(Path.of("cdn.json")));
 * for (CacheResult cache : result.caches()) {
 *   System.out.println(cache.name() + " " + cache.hitRatio() + " " + cache.stationary());
 * }
 * }</pre>
 *
 * <p>A request climbs from its leaf until it hits, and every cache that missed it stores it. The
 * setters change this network and return it, and are not safe for several threads.
 */
public final class Network {
  private long requests = 1_000_000;
  private long seed;
  private Lifetime ttl = Lifetime.NONE;
  private Lifetime idle = Lifetime.NONE;
  private @Nullable Writes writes;
  private LongUnaryOperator warmup = total -> 0;

  /** A million requests, seed 0 and no warm-up. */
  public Network() {}

  /**
   * Sets the number of requests that the leaves with rates share. Traces are replayed whole.
   *
   * @throws IllegalArgumentException if it is below 1
   */
  public Network requests(long requests) {
    if (requests < 1) {
      throw new IllegalArgumentException(
          "the number of requests must be at least 1, not " + requests);
    }
    this.requests = requests;
    return this;
  }

  /** Seeds the generated requests and random eviction. */
  public Network seed(long seed) {
    this.seed = seed;
    return this;
  }

  /**
   * Sets the time to live of every cache that has none {@linkplain Topology#withTtl of its own}.
   *
   * @throws IllegalArgumentException for {@link Lifetime#LOGGED}
   */
  public Network ttl(Lifetime lifetime) {
    ttl = Topology.fixed(lifetime);
    return this;
  }

  /**
   * Sets the idle limit of every cache that has none {@linkplain Topology#withIdle of its own}.
   *
   * @throws IllegalArgumentException for {@link Lifetime#LOGGED}
   */
  public Network idle(Lifetime lifetime) {
    idle = Topology.fixed(lifetime);
    return this;
  }

  /**
   * Sets what writes do in every trace whose own options do not say. A write or a delete applies to
   * its leaf and to each cache above it, and not to the other leaves.
   */
  public Network writes(Writes rule) {
    writes = requireNonNull(rule);
    return this;
  }

  /**
   * Leaves the first requests, over all leaves together, uncounted.
   *
   * @throws IllegalArgumentException if the number is negative
   */
  public Network warmup(long requests) {
    if (requests < 0) {
      throw new IllegalArgumentException("a warm-up must be 0 requests or more, not " + requests);
    }
    warmup = total -> requests;
    return this;
  }

  /**
   * Leaves this share of the requests uncounted, rounded down.
   *
   * @throws IllegalArgumentException unless 0 &le; share &lt; 1
   */
  public Network warmupShare(double share) {
    if (!(share >= 0 && share < 1)) {
      throw new IllegalArgumentException("a warm-up must be a share from 0% to under 100%");
    }
    warmup = total -> BigDecimal.valueOf(share).multiply(BigDecimal.valueOf(total)).longValue();
    return this;
  }

  /**
   * Runs a tree.
   *
   * @throws TraceException if a trace cannot be used or has no sizes for a capacity in bytes or no
   *     times for a lifetime, or if the warm-up leaves nothing to count
   * @throws UncheckedIOException if a temporary file fails
   */
  public NetworkResult run(Topology topology) {
    NodeSpec tree = topology.root.withDefaults(ttl, idle, writes);
    try (EventSpool traces = new EventSpool(Set.of(EventSpool.Column.TIMES))) {
      Traffic traffic = new Traffic(tree, requests, seed, traces);
      long uncounted = warmup.applyAsLong(traffic.requests());
      traffic.warmUp(uncounted);
      TreeNode root = new TreeNode(tree, traffic);
      root.replay(seed, null);
      List<CacheResult> caches = new ArrayList<>();
      root.report(null, 0, caches);
      return new NetworkResult(caches, traffic.requests() - uncounted, traffic.warnings());
    }
  }
}
