package io.rankcache.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Expiry;
import io.rankcache.RankCache;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.replay.Observed;
import io.rankcache.replay.Result;
import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.replay.internal.SpooledTrace;
import io.rankcache.replay.internal.TraceSpooler;
import io.rankcache.replay.internal.spool.EventSpool;
import io.rankcache.testing.Needs;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceReader;
import io.rankcache.trace.TraceSource;
import io.rankcache.trace.Writes;
import java.io.InputStream;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/**
 * The replayer, and the live cache under a fake ticker, with lifetimes and writes. The hits in
 * {@code expiry.tsv} were counted apart from the product, by each rule on a plain list. {@code
 * store.csv.gz} is invented, so its rows need no public trace.
 */
class ReferenceExpiryIT {
  private static final Map<String, Trace> TRACES = new HashMap<>();
  private static final Map<String, SpooledTrace> SPOOLED = new HashMap<>();

  @AfterAll
  static void closeTraces() {
    TRACES.values().forEach(Trace::close);
    SPOOLED.values().forEach(spooled -> spooled.events().close());
  }

  @ParameterizedTest(name = "{0} {2} {3} ttl {4} idle {5} {6}")
  @CsvFileSource(resources = "/expiry.tsv", delimiter = '\t', numLinesToSkip = 1)
  @Tag("slow")
  void hits_equalTheReference(
      String name,
      long requests,
      String policy,
      String capacity,
      String ttl,
      String idle,
      String writes,
      long hits) {
    Trace trace =
        TRACES.computeIfAbsent(name + writes, unread -> Trace.read(source(name), options(writes)));
    SpooledTrace spooled = SPOOLED.computeIfAbsent(name + writes, unread -> spool(name, writes));
    Study study =
        new Study()
            .policies(policy)
            .capacities(capacity)
            .ttl(ttl.replace("-", "none"))
            .idle(idle.replace("-", "none"));
    Result result = study.replay(trace).results().get(0);
    Observed observed = result.observed().orElseThrow();

    assertThat(observed).returns(requests, Observed::requests).returns(hits, Observed::hits);
    assertThat(observed.misses().total()).isEqualTo(requests - hits);
    assertThat((double) liveHits(trace, spooled, result))
        .as("live")
        .isCloseTo((double) hits, within(0.001 * (double) requests));
  }

  private static List<TraceSource> source(String name) {
    InputStream invented = ReferenceExpiryIT.class.getResourceAsStream("/" + name);
    return List.of(
        invented != null ? TraceSource.of(name, invented) : TraceSource.of(Needs.trace(name)));
  }

  private static ReadOptions options(String writes) {
    return ReadOptions.defaults()
        .withTimes(true)
        .withWrites(Writes.valueOf(writes.toUpperCase(Locale.ROOT)));
  }

  private static SpooledTrace spool(String name, String writes) {
    TraceSpooler spooler = new TraceSpooler(EnumSet.allOf(EventSpool.Column.class));
    return spooler.trace(TraceReader.read(source(name), options(writes), spooler));
  }

  /** Each value is its entry's logged lifetime. */
  private static long liveHits(Trace trace, SpooledTrace spooled, Result result) {
    AtomicLong micros = new AtomicLong();
    RankCache<Integer, Duration> builder = builder(trace, result);
    builder
        .policy(result.policy())
        .recordStats()
        .executor(Runnable::run)
        .ticker(() -> 1_000 * micros.get());
    result.ttl().duration().ifPresent(builder::expireAfterWrite);
    result.idle().ifPresent(builder::expireAfterAccess);
    if (result.ttl().isLogged()) {
      builder.expireAfter(Expiry.<Integer, Duration>writing((id, lifetime) -> lifetime));
    }
    Cache<Integer, Duration> cache = builder.build();
    spooled.scan(
        result.ttl().isLogged(),
        batch -> {
          for (int i = 0; i < batch.count(); i++) {
            micros.accumulateAndGet(batch.times()[i], Math::max);
            long logged = batch.lifetimes() == null ? RequestBatch.FOREVER : batch.lifetimes()[i];
            Duration lifetime = Duration.of(Math.min(logged, 1L << 50), ChronoUnit.MICROS);
            if (batch.isRequest(i)) {
              cache.get(batch.ids()[i], id -> lifetime);
            } else if (batch.operations()[i] == RequestBatch.WRITE) {
              cache.put(batch.ids()[i], lifetime);
            } else {
              cache.invalidate(batch.ids()[i]);
            }
          }
        });
    return cache.stats().hitCount();
  }

  private static RankCache<Integer, Duration> builder(Trace trace, Result result) {

    RankCache<Object, Object> builder = RankCache.newBuilder();
    // The listener only gives the builder its types.
    return result.capacity().inBytes()
        ? builder
            .maximumWeight(result.capacity().amount())
            .weigher((id, value) -> (int) trace.workload().size(id))
        : builder.maximumSize(result.capacity().amount()).removalListener((id, value, cause) -> {});
  }
}
