package io.rankcache.predictor.internal.stationary;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.internal.math.MarkovChain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Builds and solves the Markov chain of one small cache or a tree of them, by applying the
 * policies' own rules to every reachable state. The first cache added is the root, and the results
 * describe the root.
 */
public final class ChainModel {
  private static final int MAX_STATES = 200_000;
  private static final int MAX_MOVES = 3_000_000;

  /** Rates further apart than this could underflow on the way to the solution. */
  private static final double WIDEST_RATIO = 1e250;

  private record RequestStream(ChainCache leaf, char object, double rate) {}

  private final int objects;
  private final List<ChainCache> caches = new ArrayList<>();
  private final List<RequestStream> sources = new ArrayList<>();
  private final Map<String, Integer> numbers = new HashMap<>();
  private final List<String> states = new ArrayList<>();
  private final MarkovChain chain = new MarkovChain();
  private int stateLength;
  private int moves;

  public ChainModel(int objects) {
    this.objects = objects;
  }

  /** Whether a chain with this many states and streams of requests can be listed. */
  public static boolean isSmall(double states, double sources) {
    return states <= MAX_STATES && states * sources <= MAX_MOVES;
  }

  /** Needs a capacity below the number of objects. */
  static Solution predict(RateTable rates, EvictionPolicy policy, long capacity)
      throws NoSolutionException {
    if (!isSmall(rates, policy, capacity)) {
      throw new NoSolutionException(
          "kRP has no closed form, and with %s of %s objects its Markov chain is too large to solve."
              .formatted(capacity, rates.objects()));
    }
    int[] groups = rates.objectsAbove(0).toArray();
    Optional<Flows> solved = single(rates, groups, policy, (int) capacity).solve();
    if (solved.isEmpty()) {
      throw new NoSolutionException(
          "kRP has no closed form, and at these rates its Markov chain mixes too slowly to solve.");
    }
    double[] held = solved.get().held;
    return Solution.summed(rates, Method.CHAIN, group -> held[Arrays.binarySearch(groups, group)]);
  }

  /** The probability of a state, given as each rank's group. The start must not affect it. */
  static OptionalDouble probability(RateTable rates, EvictionPolicy policy, int[] state) {
    if (!isSmall(rates, policy, state.length)) {
      return OptionalDouble.empty();
    }
    int[] groups = rates.objectsAbove(0).toArray();
    StringBuilder key = new StringBuilder();
    for (int group : state) {
      char object = 0;
      while (groups[object] != group || key.indexOf(String.valueOf(object)) >= 0) {
        object++;
      }
      key.append(object);
    }
    ChainModel model = single(rates, groups, policy, state.length);
    if (!model.explore()) {
      return OptionalDouble.empty();
    }
    int number = model.numberOf(key.toString().toCharArray());
    return model.chain.solve(model.chain.closedClasses().get(0)).stream()
        .mapToDouble(chances -> chances[number])
        .findFirst();
  }

  private static boolean isSmall(RateTable rates, EvictionPolicy policy, long capacity) {
    return isSmall(ChainCache.states(policy, capacity, rates.objects()), (double) rates.objects());
  }

  private static ChainModel single(
      RateTable rates, int[] groups, EvictionPolicy policy, int capacity) {
    ChainModel model = new ChainModel(groups.length);
    ChainCache cache = model.addCache(policy, capacity, null);
    for (int object = 0; object < groups.length; object++) {
      model.addRequests(cache, object, rates.rate(groups[object]) / rates.highest());
    }
    return model;
  }

  public ChainCache addCache(EvictionPolicy policy, int capacity, @Nullable ChainCache parent) {
    ChainCache cache = new ChainCache(policy, capacity, stateLength, parent);
    caches.add(cache);
    stateLength += capacity;
    return cache;
  }

  /** Adds a stream of requests for an object at a leaf. The rate must be at most 1. */
  public void addRequests(ChainCache leaf, int object, double rate) {
    sources.add(new RequestStream(leaf, (char) object, rate));
  }

  /** Empty if the chain is too large or stiff to solve, or can settle to different results. */
  public Optional<Flows> solve() {
    if (!explore()) {
      return Optional.empty();
    }
    Flows first = null;
    for (int[] members : chain.closedClasses()) {
      Flows flows = chain.solve(members).map(chances -> measure(members, chances)).orElse(null);
      if (flows == null || !flows.isMeasurable() || (first != null && !first.agreesWith(flows))) {
        return Optional.empty();
      }
      first = first == null ? flows : first;
    }
    return Optional.ofNullable(first);
  }

  private boolean explore() {
    if (sources.stream().anyMatch(source -> source.rate() < 1 / WIDEST_RATIO)) {
      return false;
    }
    numberOf(start());
    for (int number = 0; number < states.size(); number++) {
      if (states.size() > MAX_STATES || moves > MAX_MOVES) {
        return false;
      }
      char[] state = states.get(number).toCharArray();
      for (RequestStream source : sources) {
        follow(source.leaf(), state, source.object(), source.rate());
      }
      chain.endState();
    }
    return true;
  }

  /**
   * The initial state. Caches start empty, unless the long run does not depend on the start: then
   * they start full of the hottest objects, which avoids listing partly filled states and makes
   * state 0 a likely one, as elimination needs for accuracy.
   */
  private char[] start() {
    char[] state = new char[stateLength];
    Arrays.fill(state, ChainCache.VACANT);
    if (caches.stream().allMatch(cache -> cache.forgetsItsStart(isLeaf(cache)))) {
      sources.sort((one, other) -> Double.compare(other.rate(), one.rate()));
      for (RequestStream source : sources) {
        if (!source.leaf().isFull(state)) {
          state = source.leaf().serve(state, source.object()).get(0);
        }
      }
    }
    return state;
  }

  private boolean isLeaf(ChainCache cache) {
    return sources.stream().anyMatch(source -> source.leaf() == cache);
  }

  private void follow(ChainCache cache, char[] state, char object, double rate) {
    ChainCache parent = cache.holds(state, object) ? null : cache.parent();
    List<char[]> outcomes = cache.serve(state, object);
    for (char[] next : outcomes) {
      if (parent == null) {
        moves++;
        chain.addMove(numberOf(next), rate / outcomes.size());
      } else {
        follow(parent, next, object, rate / outcomes.size());
      }
    }
  }

  private int numberOf(char[] state) {
    return numbers.computeIfAbsent(
        new String(state),
        key -> {
          states.add(key);
          return states.size() - 1;
        });
  }

  private Flows measure(int[] members, double[] chances) {
    Flows flows = new Flows(objects);
    ChainCache root = caches.get(0);
    for (int index = 0; index < members.length; index++) {
      char[] state = states.get(members[index]).toCharArray();
      for (char object = 0; object < objects; object++) {
        flows.held[object] += root.holds(state, object) ? chances[index] : 0;
      }
      for (RequestStream source : sources) {
        if (reachesRoot(source.leaf(), state, source.object())) {
          double rate = chances[index] * source.rate();
          flows.arrivals[source.object()] += rate;
          flows.hits[source.object()] += root.holds(state, source.object()) ? rate : 0;
        }
      }
    }
    return flows;
  }

  private static boolean reachesRoot(ChainCache cache, char[] state, char object) {
    ChainCache parent = cache.parent();
    return parent == null || (!cache.holds(state, object) && reachesRoot(parent, state, object));
  }
}
