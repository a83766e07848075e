package io.rankcache.predictor.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.openjdk.jol.info.GraphLayout;

class EventSimulatorTest {
  private static final long FOREVER = RequestBatch.FOREVER;

  /** The rules on a plain list, rank 1 first, which is searched in full at every event. */
  private static final class PlainList {
    private static final class Entry {
      int id;
      long weight;
      long writtenAt;
      long lifetime;
      long usedAt;
    }

    private final List<Entry> ranks = new ArrayList<>();
    private final Map<Integer, String> leftBy = new HashMap<>();
    private final List<String> outcomes = new ArrayList<>();
    private final String policy;
    private final long capacity;
    private final long idle;
    private long now;

    PlainList(String policy, long capacity, long idle) {
      this.policy = policy;
      this.capacity = capacity;
      this.idle = idle;
    }

    void apply(byte operation, int id, long time, long weight, long lifetime) {
      now = Math.max(now, time);
      List.copyOf(ranks).stream()
          .filter(e -> now - e.writtenAt >= e.lifetime || now - e.usedAt >= idle)
          .forEach(e -> drop(e, "expired"));
      Entry entry = ranks.stream().filter(e -> e.id == id).findFirst().orElse(null);
      boolean request = operation == RequestBatch.READ || operation == RequestBatch.LOOKUP;
      if (request) {
        outcomes.add(entry != null ? "hit" : leftBy.getOrDefault(id, "first"));
      }
      if (entry == null) {
        if (operation == RequestBatch.READ || operation == RequestBatch.WRITE) {
          insert(id, weight, lifetime);
        }
      } else if (operation == RequestBatch.DELETE) {
        drop(entry, "invalidated");
      } else {
        if (!request) {
          entry.writtenAt = now;
          entry.lifetime = lifetime;
        }
        if (operation != RequestBatch.RENEW) {
          use(entry);
        }
        if (operation == RequestBatch.WRITE && weight > capacity) {
          drop(entry, "evicted");
        } else if (operation == RequestBatch.WRITE) {
          entry.weight = weight;
          makeRoom(0);
        }
      }
    }

    private void use(Entry entry) {
      entry.usedAt = now;
      int rank = ranks.indexOf(entry);
      if (!policy.equals("fifo")) {
        ranks.add(policy.equals("irp") ? Math.max(0, rank - 1) : 0, ranks.remove(rank));
      }
    }

    private void insert(int id, long weight, long lifetime) {
      leftBy.put(id, "evicted");
      if (weight <= capacity) {
        makeRoom(weight);
        Entry entry = new Entry();
        entry.id = id;
        entry.weight = weight;
        entry.writtenAt = now;
        entry.usedAt = now;
        entry.lifetime = lifetime;
        ranks.add(policy.equals("irp") ? ranks.size() : 0, entry);
      }
    }

    private void makeRoom(long weight) {
      while (weight + ranks.stream().mapToLong(e -> e.weight).sum() > capacity) {
        drop(ranks.get(policy.equals("mru") ? 0 : ranks.size() - 1), "evicted");
      }
    }

    private void drop(Entry entry, String cause) {
      ranks.remove(entry);
      leftBy.put(entry.id, cause);
    }

    long count(String outcome, int warmup) {
      return outcomes.stream().skip(warmup).filter(outcome::equals).count();
    }
  }

  @Property(seed = "1", tries = 80)
  void anyEvents_endAsOnAPlainList(@ForAll long seed) {
    Random random = new Random(seed);
    String policy = List.of("lru", "fifo", "mru", "irp", "caffeine").get(random.nextInt(5));
    boolean weighted = random.nextBoolean();
    // Only with room for all is Caffeine's behaviour known.
    long room = policy.equals("caffeine") ? 1_000_000 : 1 + random.nextInt(weighted ? 300 : 40);
    ExpirySettings rule =
        new ExpirySettings(someLifetime(random), someLifetime(random), random.nextInt(3) == 0);
    CacheSpec cache =
        new CacheSpec(
            EvictionPolicy.parse(policy),
            weighted ? Capacity.bytes(room) : Capacity.entries(room),
            rule);
    int warmup = random.nextInt(200);
    Run run = new Run(Simulator.of(cache, 0, 30, true), warmup, null);
    PlainList plain = new PlainList(policy, room, rule.afterAccess());
    long clock = 10;
    for (int batch = 0; batch < 4; batch++) {
      int count = 400;
      int[] ids = random.ints(count, 0, 1 + random.nextInt(80)).toArray();
      long[] weights = random.longs(count, 1, weighted ? 31 : 2).toArray();
      long[] lifetimes = LongStream.generate(() -> someLifetime(random)).limit(count).toArray();
      long[] times = new long[count];
      byte[] operations = new byte[count];
      for (int i = 0; i < count; i++) {
        clock += random.nextInt(3);
        times[i] = clock - (random.nextInt(20) == 0 ? 9 : 0);
        operations[i] = random.nextInt(3) == 0 ? (byte) random.nextInt(5) : RequestBatch.READ;
        plain.apply(
            operations[i],
            ids[i],
            times[i],
            weights[i],
            rule.variable() ? lifetimes[i] : rule.afterWrite());
      }
      run.accept(new RequestBatch(ids, count, times, operations, weights, lifetimes, null));
    }

    assertThat(run.hits()).isEqualTo(plain.count("hit", warmup));
    assertThat(run.misses())
        .isEqualTo(
            new MissCounts(
                plain.count("first", warmup),
                plain.count("evicted", warmup),
                plain.count("expired", warmup),
                plain.count("invalidated", warmup)));
  }

  private static long someLifetime(Random random) {
    return random.nextInt(3) == 0 ? FOREVER : random.nextInt(1 << random.nextInt(9));
  }

  @Test
  @Tag("slow")
  void deadlines_takeMemoryBySlotAndNotByRequest() {
    Random random = new Random(1);
    for (Deadlines deadlines : List.of(new DeadlineQueue(), new DeadlineHeap())) {
      LongStream.range(0, 200_000).forEach(time -> deadlines.set(random.nextInt(100), time));

      assertThat(GraphLayout.parseInstance(deadlines).totalSize()).isLessThan(10_000);
    }
  }
}
