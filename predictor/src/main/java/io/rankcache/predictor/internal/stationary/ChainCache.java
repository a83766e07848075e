package io.rankcache.predictor.internal.stationary;

import io.rankcache.EvictionPolicy;
import io.rankcache.Ranking;
import io.rankcache.internal.policy.PolicyTraits;
import io.rankcache.internal.policy.PolicyTraits.Family;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One cache's part of a {@link ChainModel} state: a slice of a char array that lists the cached
 * objects in rank order. The effect of a request is found by running the policy's own {@link
 * Ranking}. Random eviction is coded here instead, as a sorted set with equally likely victims.
 */
public final class ChainCache {
  static final char VACANT = Character.MAX_VALUE;

  private final EvictionPolicy policy;
  private final Family family;
  private final int capacity;
  private final int offset;
  private final @Nullable ChainCache parent;
  private final Map<Request, int[]> rearrangements = new HashMap<>();

  /** A request for the object at {@code rank}, from 0; {@code rank == residents} is a miss. */
  private record Request(int residents, int rank) {}

  ChainCache(EvictionPolicy policy, int capacity, int offset, @Nullable ChainCache parent) {
    family = PolicyTraits.of(policy).family();
    // With a capacity in entries, complete-lru behaves as lru, so lru's Ranking serves for both.
    this.policy = family == Family.LRU ? EvictionPolicy.parse("lru") : policy;
    this.capacity = capacity;
    this.offset = offset;
    this.parent = parent;
  }

  /** The number of states of a full cache. */
  public static double states(EvictionPolicy policy, long capacity, long objects) {
    boolean unordered = PolicyTraits.of(policy).family() == Family.RANDOM;
    long factors = unordered ? Math.min(capacity, objects - capacity) : capacity;
    double states = 1;
    for (long taken = 0; taken < factors && states < 1e18; taken++) {
      states *= (double) (objects - taken) / (double) (unordered ? taken + 1 : 1);
    }
    return states;
  }

  @Nullable ChainCache parent() {
    return parent;
  }

  /** Whether the stationary distribution is known not to depend on the initial contents. */
  boolean forgetsItsStart(boolean isLeaf) {
    return switch (family) {
      case LRU, RANDOM -> true;
      case KRU, KRP -> isLeaf;
      case FIFO, NONE -> false;
    };
  }

  boolean isFull(char[] state) {
    return state[offset + capacity - 1] != VACANT;
  }

  boolean holds(char[] state, char object) {
    return rankOf(state, object) < capacity;
  }

  /** The equally likely states after this cache alone has served a request. */
  List<char[]> serve(char[] state, char object) {
    int residents = rankOf(state, VACANT);
    int rank = Math.min(residents, rankOf(state, object));
    if (family == Family.RANDOM) {
      return rank < residents ? List.of(state) : admitAtRandom(state, object, residents);
    }
    int[] sources = rearrangements.computeIfAbsent(new Request(residents, rank), this::observe);
    char[] next = state.clone();
    for (int place = 0; place < sources.length; place++) {
      next[offset + place] = sources[place] == residents ? object : state[offset + sources[place]];
    }
    return List.of(next);
  }

  private List<char[]> admitAtRandom(char[] state, char object, int residents) {
    List<char[]> outcomes = new ArrayList<>();
    for (int place = residents < capacity ? capacity - 1 : 0; place < capacity; place++) {
      char[] next = state.clone();
      next[offset + place] = object;
      Arrays.sort(next, offset, offset + capacity);
      outcomes.add(next);
    }
    return outcomes;
  }

  /** The old rank of the object at each rank after a request; {@code residents} if it is new. */
  private int[] observe(Request request) {
    int residents = request.residents();
    Ranking ranking = policy.newRanking(capacity, 0);
    IntStream.range(0, residents).forEach(slot -> ranking.add(slot, slot));
    List<Integer> before = slotsOf(ranking);
    before.add(residents);
    if (request.rank() < residents) {
      ranking.hit(before.get(request.rank()));
    } else {
      if (residents == capacity) {
        ranking.remove(ranking.victim());
      }
      ranking.add(residents, residents);
    }
    return slotsOf(ranking).stream().mapToInt(before::indexOf).toArray();
  }

  private static List<Integer> slotsOf(Ranking ranking) {
    List<Integer> slots = new ArrayList<>();
    ranking.ranks().forEachRemaining((int slot) -> slots.add(slot));
    return slots;
  }

  private int rankOf(char[] state, char object) {
    int rank = 0;
    while (rank < capacity && state[offset + rank] != object) {
      rank++;
    }
    return rank;
  }
}
