package io.rankcache.internal.policy.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.rankcache.EvictionPolicy;
import io.rankcache.Ranking;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.Random;
import java.util.function.IntToLongFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jol.info.GraphStats;

/** The contract of a ranking, and what this one costs. */
class AdaptiveRankingTest {

  @Property(seed = "1", tries = 60)
  void coldest_isTheOrderOfEviction(@ForAll long seed, @ForAll boolean weighted) {
    Ranking ranking = ranking("adaptive", 40);
    List<Integer> present = new ArrayList<>();
    Random random = new Random(seed);
    for (int step = random.nextInt(1500); step > 0; step--) {
      operate(ranking, present, random, weighted);
    }

    List<Integer> coldest = listOf(ranking.coldest());
    List<Integer> hottest = listOf(ranking.hottest());
    Collections.reverse(hottest);
    assertThat(coldest).containsExactlyInAnyOrderElementsOf(present).isEqualTo(hottest);
    for (int slot : coldest) {
      assertThat(ranking.victim()).isEqualTo(slot).isEqualTo(ranking.coldest().nextInt());
      ranking.remove(ranking.victim());
    }
    assertThat(ranking.coldest().hasNext()).isFalse();
  }

  @Test
  void victims_followTheSeedAndNotTheHashes() {
    List<Integer> victims = victims(1, key -> key);

    assertThat(victims(1, key -> ("/page/" + key).hashCode())).isEqualTo(victims);
    assertThat(victims(2, key -> key)).isNotEqualTo(victims);
  }

  @Test
  void victim_isTheHeavyOneOfEqualEntries() {
    Ranking ranking = ranking("adaptive", 100_000);
    for (int slot = 0; slot < 20; slot++) {
      ranking.add(slot, slot, slot == 7 ? 50_000 : 10);
    }
    ranking.add(20, 20, 1000); // ends the minimum stay of the others
    assertThat(ranking.victim()).isEqualTo(7);

    ranking.reweigh(7, 10);
    ranking.reweigh(12, Long.MAX_VALUE);
    assertThat(ranking.victim()).isEqualTo(12);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8})
  void entry_costsAbout16BytesMoreThanUnderLru(int weight) {
    int entries = 30_000;
    long extra =
        bytes(churned("adaptive", entries, weight)) - bytes(churned("lru", entries, weight));

    assertThat(extra / (double) entries).isBetween(8.0, 16.5);
  }

  @Test
  void memory_followsTheResidents() {
    Ranking ranking = ranking("adaptive", Long.MAX_VALUE);
    for (int slot = 0; slot < 1000; slot++) {
      ranking.add(slot, slot);
    }
    assertThat(bytes(ranking)).isLessThan(40_000);

    Ranking shrunk = churned("adaptive", 30_000, 1);
    long before = bytes(shrunk);
    shrunk.resize(100);
    for (int size = 30_000; size > 100; size--) {
      shrunk.remove(shrunk.victim());
    }
    assertThat(before - bytes(shrunk)).as("the history's share").isGreaterThan(12 * 30_000);
  }

  @Test
  void hits_allocateNothingThoughTheyRefit() {
    Ranking ranking = churned("adaptive", 100, 1);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 3; round++) { // the JVM allocates a little when it compiles
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < 100_000; i++) {
        ranking.hit(i % 100);
      }
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }

    assertThat(least).isLessThan(2000);
  }

  private static void operate(
      Ranking ranking, List<Integer> present, Random random, boolean weighted) {
    Integer slot = 131 * random.nextInt(60);
    long weight = weighted ? 1L << random.nextInt(40) : 1;
    int choice = random.nextInt(20);
    if (choice == 0) {
      ranking.resize(random.nextInt(100));
    } else if (choice < 4 && !present.isEmpty()) {
      assertThat(present.remove((Integer) ranking.victim())).isTrue();
      ranking.remove(ranking.victim());
    } else if (!present.contains(slot)) {
      ranking.add(slot, random.nextInt(100), weight);
      present.add(slot);
    } else if (choice < 6) {
      ranking.invalidate(slot);
      present.remove(slot);
    } else if (choice < 8) {
      ranking.reweigh(slot, weight);
    } else {
      ranking.hit(slot);
    }
  }

  private static List<Integer> victims(long seed, IntToLongFunction hash) {
    Ranking ranking = EvictionPolicy.parse("adaptive").newRanking(50, seed);
    List<Integer> keys = new ArrayList<>();
    List<Integer> victims = new ArrayList<>();
    Random random = new Random(0);
    for (int i = 0; i < 10_000; i++) {
      int key = random.nextInt(1 + random.nextInt(1000));
      int slot = keys.indexOf(key);
      if (slot >= 0) {
        ranking.hit(slot);
      } else if (keys.size() < 50) {
        ranking.add(keys.size(), hash.applyAsLong(key));
        keys.add(key);
      } else {
        slot = ranking.victim();
        ranking.remove(slot);
        ranking.add(slot, hash.applyAsLong(key));
        victims.add(keys.set(slot, key));
      }
    }
    return victims;
  }

  /** A full ranking that has evicted twice its entries. */
  private static Ranking churned(String policy, int entries, int weight) {
    Ranking ranking = ranking(policy, (long) entries * weight);
    for (int key = 0; key < 3 * entries; key++) {
      int slot = key < entries ? key : ranking.victim();
      if (key >= entries) {
        ranking.remove(slot);
      }
      ranking.add(slot, key, weight);
    }
    return ranking;
  }

  private static Ranking ranking(String policy, long capacity) {
    return EvictionPolicy.parse(policy).newRanking(capacity, 0);
  }

  private static long bytes(Ranking ranking) {
    return GraphStats.parseInstance(ranking).totalSize();
  }

  private static List<Integer> listOf(PrimitiveIterator.OfInt slots) {
    List<Integer> list = new ArrayList<>();
    slots.forEachRemaining((int slot) -> list.add(slot));
    return list;
  }
}
