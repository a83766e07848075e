package io.rankcache.benchmarks;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.RejectionInversionZipfSampler;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.ThreadParams;

/** Operations a microsecond on a cache of 32,768 entries, with Zipf keys that are boxed ahead. */
@State(Scope.Benchmark)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(
    value = 1,
    jvmArgsAppend = {"-Xms1g", "-Xmx1g"})
@Warmup(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 7, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Threads(2)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the setup
public class CacheBenchmark {
  private static final int CAPACITY = 1 << 15;

  /** Keys for which, at the exponent below, the caches miss about a quarter of the requests. */
  private static final int UNIVERSE = 10 * CAPACITY;

  private static final double EXPONENT = 0.99;

  /** See {@link Contender#named}. */
  @Param({"caffeine", "lru", "kru:50%", "irp", "random", "fifo", "cache2k", "map"})
  public String cache;

  /** Whether the cache records statistics. */
  @Param({"false", "true"})
  public boolean statistics;

  private final Integer[] keys =
      IntStream.range(0, UNIVERSE).map(CacheBenchmark::scatter).boxed().toArray(Integer[]::new);
  private Contender contender;

  /** Fills the cache with the most popular keys. */
  @Setup
  public void fill() {
    contender = Contender.named(cache, CAPACITY, statistics);
    for (int rank = 0; rank < CAPACITY; rank++) {
      contender.put(keys[rank], keys[rank]);
    }
    contender.settle();
  }

  /** Reads that all hit. */
  @Benchmark
  public @Nullable Integer read(Cached requests) {
    return contender.get(requests.next());
  }

  /** Three reads, and then a put of a new value to a present key. */
  @Benchmark
  public @Nullable Integer readWrite(Cached requests) {
    Integer key = requests.next();
    if ((requests.position & 3) != 0) {
      return contender.get(key);
    }
    contender.put(key, keys[requests.position & (CAPACITY - 1)]);
    return key;
  }

  /** Get-or-load with a loader that costs nothing. Its code takes about two seconds to compile. */
  @Benchmark
  @Warmup(iterations = 8, time = 400, timeUnit = TimeUnit.MILLISECONDS)
  public Integer load(Any requests) {
    return contender.getOrLoad(requests.next());
  }

  /** Spreads ranks over the hash table, as real keys would be. */
  private static int scatter(int rank) {
    return rank * 0x9E3779B1;
  }

  /** One thread's requests, drawn ahead and replayed in a loop. */
  abstract static class Requests {
    private static final int LENGTH = 1 << 20;

    final Integer[] keys = new Integer[LENGTH];
    int position;

    final void draw(CacheBenchmark benchmark, int objects, ThreadParams thread) {
      DiscreteSampler ranks =
          RejectionInversionZipfSampler.of(
              new SplittableRandom(thread.getThreadIndex())::nextLong, objects, EXPONENT);
      Arrays.setAll(keys, i -> benchmark.keys[ranks.sample() - 1]);
    }

    final Integer next() {
      return keys[position++ & (LENGTH - 1)];
    }
  }

  /** Requests for the keys that fill the cache. */
  @State(Scope.Thread)
  public static class Cached extends Requests {
    /** Draws the requests. */
    @Setup
    public void draw(CacheBenchmark benchmark, ThreadParams thread) {
      draw(benchmark, CAPACITY, thread);
    }
  }

  /** Requests for ten times as many keys as fit. */
  @State(Scope.Thread)
  public static class Any extends Requests {
    /** Draws the requests. */
    @Setup
    public void draw(CacheBenchmark benchmark, ThreadParams thread) {
      draw(benchmark, UNIVERSE, thread);
    }
  }
}
