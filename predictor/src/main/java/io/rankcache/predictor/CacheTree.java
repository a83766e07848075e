package io.rankcache.predictor;

import io.rankcache.EvictionPolicy;
import io.rankcache.internal.policy.PolicyTraits;
import io.rankcache.internal.policy.PolicyTraits.Family;
import io.rankcache.predictor.Stationary.Outcome;
import io.rankcache.predictor.internal.stationary.ChainCache;
import io.rankcache.predictor.internal.stationary.ChainModel;
import io.rankcache.predictor.internal.stationary.Flows;
import io.rankcache.predictor.internal.stationary.Method;
import io.rankcache.predictor.internal.stationary.OneObjectRoot;
import io.rankcache.predictor.internal.stationary.RateTable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Predicts a cache that receives the misses of the caches below it.
 *
 * <pre>{@code
 * EvictionPolicy lru = EvictionPolicy.parse("lru");
 * CacheTree east = CacheTree.leaf(lru, Capacity.entries(2), Rates.of(5, 3, 1, 1));
 * CacheTree west = CacheTree.leaf(lru, Capacity.entries(1), Rates.of(1, 2, 4, 1));
 * CacheTree shield = CacheTree.parent(lru, Capacity.entries(2), List.of(east, west));
 * shield.outcome().orElseThrow().hitRatio();
 * }</pre>
 *
 * <p>A parent is predicted exactly if it holds one object over random-eviction leaves, or if the
 * Markov chain of the caches from it down is small. Otherwise its children's misses are treated as
 * independent requests, which is called flow balance and is approximate. Instances are immutable,
 * and the work is done when one is made.
 */
public final class CacheTree {
  /** A tree's count of states is divided by this, since most combinations are unreachable. */
  private static final double UNREACHABLE_ALLOWANCE = 30;

  private final EvictionPolicy policy;
  private final Capacity capacity;
  private final List<CacheTree> children;

  /** The children that still miss in the long run. */
  private final List<CacheTree> feeders;

  /**
   * The objects that still arrive in the long run, ascending. Other arrays run parallel to this.
   */
  private final int[] objects;

  private final long @Nullable [] sizes;

  /** The highest rate at any leaf below. Flows are divided by it, so that no sum overflows. */
  private final double unit;

  private final @Nullable Stationary leafModel;
  private final double[] misses;
  private final Outcome outcome;

  private CacheTree(
      EvictionPolicy policy,
      Capacity capacity,
      int[] objects,
      Rates rates,
      long @Nullable [] sizes) {
    this.policy = policy;
    this.capacity = capacity;
    this.objects = objects;
    children = List.of();
    feeders = List.of();
    this.sizes = sizes;
    unit = rates.table.highest();
    leafModel = Stationary.of(rates);
    misses = new double[objects.length];
    Arrays.setAll(misses, place -> rates.rate(place) / unit);
    outcome = leafModel.predict(policy, capacity);
    outcome.prediction().ifPresent(this::removeHits);
  }

  private CacheTree(EvictionPolicy policy, Capacity capacity, List<CacheTree> children) {
    this.policy = policy;
    this.capacity = capacity;
    this.children = children;
    feeders = children.stream().filter(child -> !child.holdsEverything()).toList();
    objects = union(feeders);
    boolean sized = children.stream().allMatch(child -> child.sizes != null);
    capacity.requireUsable(policy, sized);
    sizes = sized ? new long[objects.length] : null;
    unit = feeders.stream().mapToDouble(child -> child.unit).max().orElse(1);
    leafModel = null;
    misses = new double[objects.length];
    feeders.forEach(this::receiveMisses);
    outcome = predictParent();
  }

  /**
   * A cache that receives independent requests, in which the object at index n has the number n.
   *
   * @throws IllegalArgumentException as {@link #leaf(EvictionPolicy, Capacity, int[], Rates)} does
   */
  public static CacheTree leaf(EvictionPolicy policy, Capacity capacity, Rates rates) {
    return leaf(policy, capacity, IntStream.range(0, rates.groups()).toArray(), rates);
  }

  /**
   * A cache that receives independent requests. All leaves must give their rates in one unit.
   *
   * @param objects for each rate, a number that means the same object throughout the tree
   * @throws IllegalArgumentException unless each rate has one object and a number of its own, or if
   *     the policy {@linkplain Capacity#requireUsable has no meaning} at the capacity
   */
  public static CacheTree leaf(
      EvictionPolicy policy, Capacity capacity, int[] objects, Rates rates) {
    if (objects.length != rates.groups()
        || IntStream.range(0, objects.length).anyMatch(group -> rates.count(group) != 1)) {
      throw new IllegalArgumentException("a leaf needs one object, and its number, for each rate");
    }
    long[] byNumber =
        IntStream.range(0, objects.length)
            .filter(rates.table::isRequested)
            .mapToLong(group -> (long) objects[group] << Integer.SIZE | group)
            .sorted()
            .toArray();
    int[] numbers = Arrays.stream(byNumber).mapToInt(pair -> objects[(int) pair]).toArray();
    if (IntStream.range(1, numbers.length).anyMatch(at -> numbers[at] == numbers[at - 1])) {
      throw new IllegalArgumentException("a leaf names an object twice; add its rates together");
    }
    double[] sorted = Arrays.stream(byNumber).mapToDouble(pair -> rates.rate((int) pair)).toArray();
    long[] sizes =
        rates.hasSizes()
            ? Arrays.stream(byNumber).map(pair -> rates.size((int) pair)).toArray()
            : null;
    Rates kept = new Rates(new RateTable(sorted, null, sizes, rates.table.caveat()));
    return new CacheTree(policy, capacity, numbers, kept, sizes);
  }

  /**
   * A cache that receives its children's misses. An object's size is the largest that they give.
   *
   * @throws IllegalArgumentException if there are no children, or if the policy {@linkplain
   *     Capacity#requireUsable has no meaning} at the capacity
   */
  public static CacheTree parent(
      EvictionPolicy policy, Capacity capacity, List<CacheTree> children) {
    if (children.isEmpty()) {
      throw new IllegalArgumentException("a parent needs at least one child");
    }
    return new CacheTree(policy, capacity, List.copyOf(children));
  }

  /** This cache's prediction, over the requests that reach it. Its groups are {@link #objects}. */
  public Outcome outcome() {
    return outcome;
  }

  /** The numbers of the objects that go on reaching this cache, ascending. */
  public int[] objects() {
    return objects.clone();
  }

  private static int[] union(List<CacheTree> caches) {
    int[] all =
        caches.stream().flatMapToInt(cache -> Arrays.stream(cache.objects)).sorted().toArray();
    return IntStream.range(0, all.length)
        .filter(at -> at == 0 || all[at] != all[at - 1])
        .map(at -> all[at])
        .toArray();
  }

  private int[] placesOf(CacheTree below) {
    return Arrays.stream(below.objects)
        .map(object -> Arrays.binarySearch(objects, object))
        .toArray();
  }

  private void receiveMisses(CacheTree child) {
    int[] places = placesOf(child);
    for (int index = 0; index < places.length; index++) {
      misses[places[index]] += child.misses[index] * (child.unit / unit);
      if (sizes != null && child.sizes != null) {
        sizes[places[index]] = Math.max(sizes[places[index]], child.sizes[index]);
      }
    }
  }

  private void removeHits(Prediction prediction) {
    Arrays.setAll(misses, place -> misses[place] * (1 - prediction.hitProbability(place)));
  }

  private boolean holdsEverything() {
    return capacity.inBytes()
        ? Arrays.stream(misses).allMatch(rate -> rate == 0)
        : objects.length <= capacity.amount();
  }

  /** On entry {@link #misses} are the children's, and on return this cache's own. */
  private Outcome predictParent() {
    if (feeders.isEmpty()) {
      return Outcome.none("In the long run no request gets past the caches below it.");
    }
    if (feeders.stream().anyMatch(child -> child.outcome.prediction().isEmpty())) {
      return Outcome.none("A cache below it has no prediction, so its requests are unknown.");
    }
    if (!capacity.inBytes()
        && family() != Family.NONE
        && !holdsEverything()
        && !mayKeepLeftovers()) {
      Optional<Outcome> exact =
          byOneObjectRoot()
              .map(flows -> adopt(flows, Method.ONE_OBJECT_ROOT))
              .or(() -> byChain().map(flows -> adopt(flows, Method.CHAIN)));
      if (exact.isPresent()) {
        return exact.get();
      }
    }
    return byFlowBalance();
  }

  private Family family() {
    return PolicyTraits.of(policy).family();
  }

  /**
   * Whether the long run depends on the start: a child that comes to hold everything still misses
   * each object once, and kRU or kRP in this cache may keep those objects for ever.
   */
  private boolean mayKeepLeftovers() {
    boolean retains =
        family() == Family.KRP || policy.victimRank(capacity.amount()) < capacity.amount();
    return retains && capacity.amount() > 1 && receivesLeftovers();
  }

  private boolean receivesLeftovers() {
    return feeders.size() < children.size()
        || feeders.stream()
            .anyMatch(child -> child.capacity.inBytes() || child.receivesLeftovers());
  }

  private Optional<Flows> byOneObjectRoot() {
    if (capacity.amount() > 1) {
      return Optional.empty();
    }
    OneObjectRoot root = new OneObjectRoot(objects.length);
    for (CacheTree child : feeders) {
      // Every policy evicts alike from a cache of one.
      boolean random = child.family() == Family.RANDOM || child.capacity.amount() == 1;
      if (child.leafModel == null || !child.isExactInEntries() || !random) {
        return Optional.empty();
      }
      root.addLeaf(child.leafModel.solver, child.capacity.amount(), placesOf(child), unit);
    }
    return root.solve();
  }

  private Optional<Flows> byChain() {
    if (!feeders.stream().allMatch(CacheTree::isExactInEntries)
        || !ChainModel.isSmall(states(false), streams())
        || !ChainModel.isSmall(states(true) / UNREACHABLE_ALLOWANCE, streams())) {
      return Optional.empty();
    }
    ChainModel chain = new ChainModel(objects.length);
    addToChain(chain, this, null);
    return chain.solve();
  }

  private boolean isExactInEntries() {
    return !capacity.inBytes() && outcome.orElseThrow().exact();
  }

  /** The combinations of the leaves' states, and of the parents' too if asked. */
  private double states(boolean withParents) {
    double own = ChainCache.states(policy, capacity.amount(), objects.length);
    return feeders.stream()
        .mapToDouble(child -> child.states(withParents))
        .reduce(withParents || leafModel != null ? own : 1, (one, other) -> one * other);
  }

  private double streams() {
    return leafModel != null
        ? objects.length
        : feeders.stream().mapToDouble(CacheTree::streams).sum();
  }

  private void addToChain(ChainModel chain, CacheTree root, @Nullable ChainCache parent) {
    ChainCache cache = chain.addCache(policy, (int) capacity.amount(), parent);
    if (leafModel != null) {
      int[] places = root.placesOf(this);
      for (int index = 0; index < places.length; index++) {
        chain.addRequests(cache, places[index], leafModel.rates().rate(index) / root.unit);
      }
    }
    feeders.forEach(child -> child.addToChain(chain, root, cache));
  }

  private Outcome adopt(Flows flows, Method method) {
    Arrays.setAll(misses, flows::misses);
    return Outcome.of(flows.solution(method, sizes));
  }

  private Outcome byFlowBalance() {
    if (Arrays.stream(misses).allMatch(rate -> rate == 0)) {
      return Outcome.none("Too few requests get past the caches below it to compute with.");
    }
    Rates arrivals = sizes == null ? Rates.of(misses) : Rates.of(misses, sizes);
    Outcome balanced = Stationary.of(arrivals).predict(policy, capacity);
    if (balanced.prediction().isEmpty()) {
      return balanced;
    }
    Prediction prediction = balanced.orElseThrow();
    // A cache that never evicts does not care whether its requests are independent.
    boolean exact = !capacity.inBytes() && holdsEverything() && !mayKeepLeftovers();
    removeHits(prediction);
    return exact
        ? balanced
        : Outcome.of(prediction.solution.with(Method.FLOW_BALANCE, prediction::hitProbability));
  }
}
