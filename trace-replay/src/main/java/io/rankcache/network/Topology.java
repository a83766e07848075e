package io.rankcache.network;

import static java.util.Objects.requireNonNull;

import io.rankcache.EvictionPolicy;
import io.rankcache.network.NodeSpec.TraceFile;
import io.rankcache.replay.Lifetime;
import io.rankcache.replay.internal.CapacitySpec;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A cache with whatever feeds it: independent requests, a trace, or other caches. Immutable.
 *
 * <pre>{@code
 * EvictionPolicy lru = EvictionPolicy.parse("lru");
 * Topology east = Topology.ofTrace("east", lru, "64MiB", Path.of("east.log"), ReadOptions.defaults());
 * Topology west = Topology.ofTrace("west", lru, "64MiB", Path.of("west.log"), ReadOptions.defaults());
 * Topology shield = Topology.ofChildren("shield", lru, "1GiB", List.of(east, west));
 * }</pre>
 *
 * <p>A capacity is in entries ({@code 1000}), in bytes ({@code 64MiB}), or a share of the distinct
 * objects that are requested at or below the cache ({@code 10%}). Each factory throws {@link
 * IllegalArgumentException} for a blank name, or a capacity that is not understood or has no
 * meaning under the policy.
 */
public final class Topology {
  /** The most caches on the way from a leaf to the root, both included. */
  public static final int MAX_DEPTH = 64;

  final NodeSpec root;
  private final int depth;

  private Topology(
      String name,
      EvictionPolicy policy,
      String capacity,
      List<Topology> children,
      Map<String, Double> rates,
      @Nullable TraceFile trace) {
    require(!name.isBlank(), "a cache's name is blank; give it one");
    List<NodeSpec> below = children.stream().map(child -> child.root).toList();
    root =
        new NodeSpec(name, policy, CapacitySpec.parse(capacity), below, rates, trace, null, null);
    root.capacity().resolve(1).requireUsable(policy, true);
    require(
        !root.capacity().inBytes() || root.caches().allMatch(cache -> cache.rates().isEmpty()),
        "a capacity in bytes needs object sizes, and rates have none; give it in entries");
    depth = 1 + children.stream().mapToInt(child -> child.depth).max().orElse(0);
    require(depth <= MAX_DEPTH, NodeSpec.TOO_DEEP);
    Set<String> names = new HashSet<>();
    for (NodeSpec cache : root.caches().toList()) {
      if (!names.add(cache.name())) {
        throw new IllegalArgumentException(
            "two caches are named '" + cache.name() + "'; rename one");
      }
    }
  }

  private Topology(NodeSpec root, int depth) {
    this.root = root;
    this.depth = depth;
  }

  /**
   * Reads a topology file in any usual encoding. Relative paths of traces start from its directory.
   *
   * @throws TraceException if the file cannot be read or does not describe a tree
   */
  public static Topology read(Path file) {
    return new TopologyFile(file).read();
  }

  /**
   * A leaf whose keys are requested independently. All leaves give their rates in one unit.
   *
   * @throws IllegalArgumentException if a rate is negative or not finite, or none is positive
   */
  public static Topology ofRates(
      String name, EvictionPolicy policy, String capacity, Map<String, Double> rates) {
    // Sorted, so that the generated requests do not depend on the order of the keys.
    Map<String, Double> positive = new TreeMap<>();
    rates.forEach(
        (key, rate) -> {
          if (!(rate >= 0 && Double.isFinite(rate))) {
            throw new IllegalArgumentException(
                "the rate of '" + key + "' is " + rate + "; give a finite number, 0 or more");
          }
          if (rate > 0) {
            positive.put(requireNonNull(key), rate);
          }
        });
    require(!positive.isEmpty(), "no key is ever requested; give one a rate above 0");
    return new Topology(name, policy, capacity, List.of(), positive, null);
  }

  /**
   * A leaf that serves a trace, which is read when the network is run.
   *
   * @throws IllegalArgumentException if the options ask for a sample
   */
  public static Topology ofTrace(
      String name, EvictionPolicy policy, String capacity, Path trace, ReadOptions options) {
    require(options.sampleRate() == 1, "a tree cannot replay a sample; read the whole trace");
    TraceFile file = new TraceFile(requireNonNull(trace), options.withTimes(true));
    return new Topology(name, policy, capacity, List.of(), Map.of(), file);
  }

  /**
   * A cache that serves its children's misses.
   *
   * @throws IllegalArgumentException if there are no children, two caches share a name, or the tree
   *     is deeper than {@link #MAX_DEPTH}
   */
  public static Topology ofChildren(
      String name, EvictionPolicy policy, String capacity, List<Topology> children) {
    require(!children.isEmpty(), "there are no children; give some, or rates or a trace instead");
    return new Topology(name, policy, capacity, List.copyOf(children), Map.of(), null);
  }

  /**
   * The same tree, in whose top cache an entry lives this long after it was stored there. Rates
   * below it are then requests a second, and traces need times.
   *
   * @throws IllegalArgumentException for {@link Lifetime#LOGGED}
   */
  public Topology withTtl(Lifetime ttl) {
    return new Topology(root.withLifetimes(fixed(ttl), root.idle()), depth);
  }

  /**
   * As {@link #withTtl}, for the time since an entry was last used.
   *
   * @throws IllegalArgumentException for {@link Lifetime#LOGGED}
   */
  public Topology withIdle(Lifetime idle) {
    return new Topology(root.withLifetimes(root.ttl(), fixed(idle)), depth);
  }

  static Lifetime fixed(Lifetime lifetime) {
    require(
        !lifetime.isLogged(),
        "a cache in a tree cannot take the lifetime 'logged'; give a time (90s, 10m, 2h, 1d) or none");
    return lifetime;
  }

  private static void require(boolean condition, String complaint) {
    if (!condition) {
      throw new IllegalArgumentException(complaint);
    }
  }

  /** The name of the cache at the top. */
  public String name() {
    return root.name();
  }
}
