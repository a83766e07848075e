package io.rankcache.internal.store;

import static io.rankcache.StressTest.inParallel;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;
import static org.awaitility.Awaitility.await;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.RemovalCause;
import io.rankcache.EvictionPolicy;
import io.rankcache.FakeTicker;
import io.rankcache.RankCache;
import io.rankcache.Ranking;
import io.rankcache.internal.view.AbstractCache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LeasesTest {
  /** Large enough to lease under kru:50% with any number of processors. */
  private static final int CAPACITY = 1 << 15;

  /**
   * Leasing begins only once threads really collide, so a run in which they did not is repeated.
   */
  private static final Duration PATIENCE = Duration.ofSeconds(100);

  private final FakeTicker clock = new FakeTicker();
  private SlotTable<Integer, Integer> ranks;
  private Leases<Integer, Integer> leases;
  private int nextKey;

  @ParameterizedTest
  @ValueSource(strings = {"lru", "kru:50%", "fifo", "random"})
  void leasedMisses_evictWhatLockedOnesWould(String policy) {
    fill(policy, CAPACITY);
    List<Integer> expected = new ArrayList<>();
    for (int i = 0; i < 10 * Leases.SLOTS; i++) {
      Node<Integer, Integer> victim = ranks.victim(1);
      expected.add(victim.key);
      ranks.remove(victim, true);
      addEntry();
    }
    List<Integer> expectedRanks = rankedKeys();

    fill(policy, CAPACITY);
    List<Integer> evicted = new ArrayList<>();
    for (int lease = 0; lease < 10; lease++) {
      assertThat(leases.renew(lease == 0)).isTrue();
      IntStream.range(0, Leases.SLOTS).forEach(i -> evicted.add(replace()));
      assertThat(replace()).isNull();
    }

    assertThat(evicted).isEqualTo(expected);
    assertThat(rankedKeys()).isEqualTo(expectedRanks);
  }

  @ParameterizedTest
  @ValueSource(strings = {"mru", "kru:100", "irp", "krp:8", "adaptive"})
  void policyThatSoonEvictsNewcomers_neverLeases(String policy) {
    fill(policy, CAPACITY);
    assertThat(leases.renew(true)).isFalse();
  }

  @Test
  void leasing_needsASaturatedLockAndALargeFullCache() {
    fill("lru", 1000);
    assertThat(leases.renew(true)).as("small").isFalse();
    fill("lru", CAPACITY);
    assertThat(leases.renew(false)).as("calm").isFalse();
    ranks.remove(ranks.victim(1), true);
    assertThat(leases.renew(true)).as("not full").isFalse();
  }

  @Test
  void claimedEntry_isPassedOver() {
    fill("lru", CAPACITY);
    Node<Integer, Integer> coldest = ranks.victim(1);
    leases.renew(true);
    coldest.state = new KeyLock<>(coldest, 0, 0, false, keyLock -> {});

    assertThat(replace()).isOne();
    assertThat(rankedKeys()).contains(0);
  }

  @Test
  void lease_endsAfterAMillisecond() {
    fill("lru", CAPACITY);
    leases.renew(true);
    assertThat(replace()).isZero();
    clock.advance(Duration.ofMillis(1));

    assertThat(replace()).isNull();
    assertThat(leases.renew(true)).isFalse();
  }

  @Test
  void threadLeftAlone_stopsLeasing() {
    fill("lru", CAPACITY);
    int renewals = 0;
    while (leases.renew(renewals == 0) && renewals < 1000) {
      renewals++;
      IntStream.range(0, Leases.SLOTS).forEach(i -> replace());
    }

    assertThat(renewals).isEqualTo(64);
  }

  @Test
  void recall_endsTheLeaseAndPutsOffTheNext() {
    fill("lru", CAPACITY);
    leases.renew(true);
    leases.recall();
    assertThat(replace()).isNull();

    assertThat(IntStream.range(0, 10_000).takeWhile(i -> !leases.renew(true)).count())
        .isEqualTo(64 * Leases.SLOTS);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"lru", "kru:50%", "random"})
  void stormOfMisses_keepsTheBoundAndAnnouncesEachValueOnce(String policy) throws Exception {
    assumeThat(Runtime.getRuntime().availableProcessors()).isGreaterThan(1);
    await().atMost(PATIENCE).until(() -> hasLeased(storm(policy)));
  }

  private static Cache<Integer, Integer> storm(String policy) throws Exception {
    int threads = 3;
    int steps = 200_000;
    AtomicInteger values = new AtomicInteger();
    AtomicIntegerArray ends = new AtomicIntegerArray(threads * steps);
    Cache<Integer, Integer> cache =
        RankCache.from("maximumSize=" + CAPACITY + ",policy=" + policy)
            .executor(Runnable::run)
            .removalListener(
                (Integer key, Integer value, RemovalCause cause) -> ends.incrementAndGet(value))
            .build();
    inParallel(
        threads,
        steps,
        random -> {
          int key = random.nextInt(4 * CAPACITY);
          int choice = random.nextInt(5000);
          if (choice == 0) {
            cache.invalidate(key);
          } else if (choice == 1) {
            cache.policy().eviction().orElseThrow().setMaximum(CAPACITY + random.nextInt(9));
          } else if (choice < 500) {
            cache.asMap().computeIfPresent(key, (same, old) -> values.getAndIncrement());
          } else if (choice < 1500) {
            cache.put(key, values.getAndIncrement());
          } else {
            cache.get(key, absent -> values.getAndIncrement());
          }
        });

    Invariants.check(cache);
    cache.asMap().values().forEach(ends::incrementAndGet);
    assertThat(IntStream.range(0, values.get()).filter(value -> ends.get(value) != 1)).isEmpty();
    return cache;
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"lru", "kru:50%"})
  void twoThreads_hitWithinAPointOfOneAndLeaveTheCacheFull(String policy) throws Exception {
    assumeThat(Runtime.getRuntime().availableProcessors()).isGreaterThan(1);
    Cache<Integer, Integer> alone = request(policy, 1);
    Cache<Integer, Integer> leasing =
        await().atMost(PATIENCE).until(() -> request(policy, 2), LeasesTest::hasLeased);

    assertThat(hasLeased(alone)).isFalse();
    assertThat(leasing.stats().hitRate() - alone.stats().hitRate()).isBetween(-0.01, 0.01);
  }

  private static boolean hasLeased(Cache<?, ?> cache) {
    Object[] granted = ((AbstractCache<?, ?, ?>) cache).store.evictor.leases.leases;
    return Arrays.stream(granted).anyMatch(Objects::nonNull);
  }

  private static Cache<Integer, Integer> request(String policy, int threads) throws Exception {
    Cache<Integer, Integer> cache =
        RankCache.from("maximumSize=" + CAPACITY + ",recordStats,policy=" + policy).build();
    inParallel(
        threads,
        1_500_000 / threads,
        random -> cache.get((int) Math.pow(100 * CAPACITY, random.nextDouble()), key -> key));
    assertThat(cache.asMap().keySet().toArray()).hasSize(CAPACITY);
    return cache;
  }

  private void fill(String policy, int capacity) {
    ranks = new SlotTable<>(0, EvictionPolicy.parse(policy), capacity, new Settings<>(), null);
    leases = new Leases<>(ranks, clock::read);
    nextKey = 0;
    IntStream.range(0, capacity).forEach(i -> addEntry());
  }

  private void addEntry() {
    Node<Integer, Integer> node = new Node<>(nextKey++, 0);
    node.state = node.key;
    ranks.add(node);
  }

  /** Offers a newcomer to the lease, and returns the key that it evicted, or null. */
  private Integer replace() {
    KeyLock<Integer, Integer> keyLock =
        new KeyLock<>(new Node<>(nextKey, 0), nextKey, null, false, closed -> {});
    if (!leases.tryReplace(keyLock, nextKey)) {
      return null;
    }
    nextKey++;
    return requireNonNull(keyLock.victims.get(0).value());
  }

  private List<Integer> rankedKeys() {
    List<Node<Integer, Integer>> nodes = new ArrayList<>();
    ranks.copy(Ranking::ranks, Integer.MAX_VALUE, 0, nodes);
    return nodes.stream().map(node -> node.key).toList();
  }
}
