package io.rankcache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** Holds each ranking to its rule, written out on a plain list whose index 0 is rank 1. */
class RankingTest {

  @Provide
  Arbitrary<String> orderedPolicies() {
    return Arbitraries.of(
        "lru", "mru", "kru:2", "kru:5", "kru:99", "kru:50%", "kru:100%", "irp", "krp:3", "fifo");
  }

  @Property(seed = "1", tries = 400)
  void anyOperations_matchPlainList(
      @ForAll("orderedPolicies") String policy,
      @ForAll @IntRange(min = 1, max = 12) int capacity,
      @ForAll long seed) {
    Ranking ranking = EvictionPolicy.parse(policy).newRanking(capacity, 0);
    PlainList list = new PlainList(policy, capacity);
    Random random = new Random(seed);
    for (int step = 0; step < 200; step++) {
      operate(ranking, list, random);
      assertThat(listOf(ranking.ranks())).isEqualTo(list.slots);
      assertThat(listOf(ranking.coldest())).isEqualTo(list.coldest());
      assertThat(listOf(ranking.hottest())).isEqualTo(reversed(list.coldest()));
    }
  }

  @Property(seed = "2", tries = 100)
  void random_holdsWhatWasAddedAndNamesItsVictim(
      @ForAll @IntRange(min = 1, max = 12) int capacity, @ForAll long seed) {
    Ranking ranking = EvictionPolicy.parse("random").newRanking(capacity, seed);
    List<Integer> present = new ArrayList<>();
    Random random = new Random(seed);
    for (int step = 0; step < 200; step++) {
      Integer slot = random.nextInt(20);
      if (present.remove(slot)) {
        ranking.remove(slot);
        continue;
      }
      if (present.size() == capacity) {
        assertThat(present.remove((Integer) ranking.victim())).isTrue();
        ranking.remove(ranking.victim());
      }
      ranking.add(slot, slot);
      present.add(slot);
      assertThat(listOf(ranking.coldest()))
          .containsExactlyInAnyOrderElementsOf(present)
          .startsWith(ranking.victim())
          .isEqualTo(reversed(listOf(ranking.hottest())));
    }
  }

  /** Pairs of victims, each told by its age, with a removal by age between them. */
  @Test
  void random_victimsAreUniformAndIndependent() {
    int size = 5;
    int rounds = 100_000;
    Ranking ranking = EvictionPolicy.parse("random").newRanking(size, 7);
    List<Integer> byAge = new ArrayList<>();
    int[] pairs = new int[size * size];
    int previous = 0;
    for (int round = 0, slot = 0; round < rounds; round++) {
      if (round % 3 == 1) {
        ranking.remove(byAge.remove(0));
      }
      for (; byAge.size() < size; slot++) {
        ranking.add(slot, slot);
        byAge.add(slot);
      }
      int age = byAge.indexOf(ranking.victim());
      ranking.remove(byAge.remove(age));
      pairs[previous * size + age]++;
      previous = age;
    }
    double expected = (double) rounds / pairs.length;
    double chiSquared = 0;
    for (int count : pairs) {
      chiSquared += (count - expected) * (count - expected) / expected;
    }
    assertThat(chiSquared).as("under the 99.9% point for 24 degrees of freedom").isLessThan(51.2);
  }

  @Test
  void random_seedDecidesTheOrder() {
    assertThat(randomOrder(1)).isEqualTo(randomOrder(1)).isNotEqualTo(randomOrder(2));
  }

  @Test
  void defaultWalks_followTheRanks() {
    Ranking lru = EvictionPolicy.parse("lru").newRanking(3, 0);
    Ranking custom =
        new EvictionPolicyTest.Newest() {
          @Override
          public PrimitiveIterator.OfInt ranks() {
            return lru.ranks();
          }
        };
    List.of(4, 9, 2).forEach(slot -> lru.add(slot, 0));

    assertThat(listOf(custom.hottest())).containsExactly(2, 9, 4);
    assertThat(listOf(custom.coldest())).containsExactly(4, 9, 2);
  }

  private static List<Integer> randomOrder(long seed) {
    Ranking ranking = EvictionPolicy.parse("random").newRanking(30, seed);
    for (int slot = 0; slot < 30; slot++) {
      ranking.add(slot, slot);
    }
    return listOf(ranking.ranks());
  }

  private static void operate(Ranking ranking, PlainList list, Random random) {
    int choice = random.nextInt(20);
    int slot = 37 * random.nextInt(16);
    if (choice == 0) {
      list.capacity = 1 + random.nextInt(12);
      ranking.resize(list.capacity);
      evictDownTo(list.capacity, ranking, list);
    } else if (choice < 4 && !list.slots.isEmpty()) {
      ranking.remove(list.slots.remove(random.nextInt(list.slots.size())));
    } else if (list.slots.contains(slot)) {
      ranking.hit(slot);
      list.hit(slot);
    } else {
      evictDownTo(list.capacity - 1, ranking, list);
      ranking.add(slot, slot);
      list.add(slot);
    }
  }

  private static void evictDownTo(int size, Ranking ranking, PlainList list) {
    while (list.slots.size() > size) {
      int victim = list.slots.remove(list.victimRank() - 1);
      assertThat(ranking.victim()).isEqualTo(victim);
      ranking.remove(victim);
    }
  }

  private static List<Integer> listOf(PrimitiveIterator.OfInt slots) {
    List<Integer> list = new ArrayList<>();
    slots.forEachRemaining((int slot) -> list.add(slot));
    return list;
  }

  private static List<Integer> reversed(List<Integer> list) {
    List<Integer> copy = new ArrayList<>(list);
    Collections.reverse(copy);
    return copy;
  }

  private static final class PlainList {
    final List<Integer> slots = new ArrayList<>();
    final String policy;
    int capacity;

    PlainList(String policy, int capacity) {
      this.policy = policy;
      this.capacity = capacity;
    }

    void hit(int slot) {
      int index = slots.indexOf(slot);
      int rise =
          switch (policy) {
            case "fifo" -> 0;
            case "irp" -> 1;
            case "krp:3" -> 3;
            default -> index;
          };
      slots.add(Math.max(0, index - rise), slots.remove(index));
    }

    void add(int slot) {
      slots.add(policy.equals("irp") || policy.equals("krp:3") ? slots.size() : 0, slot);
    }

    int victimRank() {
      int rank =
          switch (policy) {
            case "mru" -> 1;
            case "kru:2" -> 2;
            case "kru:5" -> 5;
            case "kru:50%" -> Math.max(1, capacity / 2);
            case "kru:100%" -> capacity;
            default -> slots.size();
          };
      return Math.min(rank, slots.size());
    }

    List<Integer> coldest() {
      List<Integer> order = reversed(slots.subList(0, victimRank()));
      order.addAll(slots.subList(victimRank(), slots.size()));
      return order;
    }
  }
}
