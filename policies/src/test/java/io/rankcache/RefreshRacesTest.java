package io.rankcache;

import com.github.benmanes.caffeine.cache.CacheLoader;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.time.Duration;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Lincheck's model checker interleaves a refresh with one rival call. A refresh is not atomic, so
 * each race states what the cache may hold afterwards, in place of a sequential specification.
 */
@Tag("lincheck")
class RefreshRacesTest {

  @ParameterizedTest
  @ValueSource(
      classes = {
        AgainstLoad.class,
        AgainstPut.class,
        AgainstAsyncPut.class,
        AgainstAutomaticRefresh.class,
        AgainstEviction.class
      })
  void byModelChecking(Class<?> race) {
    new ModelCheckingOptions()
        .invocationTimeout$lincheck(LinearizabilityTest.HANG_MILLIS)
        .iterations(1)
        .invocationsPerIteration(100)
        .actorsBefore(0)
        .actorsPerThread(1)
        .actorsAfter(0)
        .minimizeFailedScenario(false)
        .check(race);
  }

  /** A load gives the source, and a reload adds a plus sign to the value that it began from. */
  public abstract static class Race implements CacheLoader<Integer, String> {
    final LoadingCache<Integer, String> cache;
    volatile String source = "old";
    volatile long now;
    private final String outcomes;
    private volatile boolean refreshed;

    Race(String spec, boolean async, String outcomes) {
      var builder = RankCache.from(spec).executor(Runnable::run).ticker(() -> now);
      this.cache = async ? builder.buildAsync(this).synchronous() : builder.build(this);
      this.outcomes = outcomes;
    }

    abstract void rivalCall();

    abstract void beforeRefresh();

    @Operation(nonParallelGroup = "rival")
    public void rival() {
      rivalCall();
    }

    @Operation(nonParallelGroup = "refresh")
    public void refresh() {
      beforeRefresh();
      cache.refresh(1);
      refreshed = true;
    }

    @Validate
    public void holdsAnExpectedValue() {
      String held = String.valueOf(cache.policy().getIfPresentQuietly(1));
      if (!refreshed || !held.matches(outcomes) || !cache.policy().refreshes().isEmpty()) {
        throw new IllegalStateException("the cache holds " + held + ", not " + outcomes);
      }
    }

    @Override
    public String load(Integer key) {
      return source;
    }

    @Override
    public String reload(Integer key, String old) {
      return old.concat("+");
    }
  }

  /** A load of the old source must not be the last word. */
  public static class AgainstLoad extends Race {
    public AgainstLoad() {
      super("maximumSize=9", false, "new\\+?|old\\+");
    }

    @Override
    void rivalCall() {
      cache.get(1);
    }

    @Override
    void beforeRefresh() {
      source = "new";
    }
  }

  /** A refresh after a put must reload that value, and not join a refresh of the one before. */
  public static class AgainstPut extends Race {
    public AgainstPut() {
      this("", false);
    }

    AgainstPut(String spec, boolean async) {
      super(spec, async, "put\\++");
      cache.put(1, "first");
    }

    @Override
    void rivalCall() {
      cache.refresh(1);
    }

    @Override
    void beforeRefresh() {
      cache.put(1, "put");
    }
  }

  /** The same in a cache of futures, whose put takes the key's lock. */
  public static class AgainstAsyncPut extends AgainstPut {
    public AgainstAsyncPut() {
      super("", true);
    }
  }

  /** The same where the rival is a read that finds the first value stale. */
  public static class AgainstAutomaticRefresh extends AgainstPut {
    public AgainstAutomaticRefresh() {
      super("refreshAfterWrite=1s", false);
      now = Duration.ofSeconds(5).toNanos();
    }

    @Override
    void rivalCall() {
      cache.getIfPresent(1);
    }
  }

  /** The key may be evicted and loaded again. If it is held in the end, it has been refreshed. */
  public static class AgainstEviction extends Race {
    public AgainstEviction() {
      super("maximumSize=1", false, "old\\+|new|null");
      cache.get(1);
    }

    @Override
    void rivalCall() {
      cache.put(2, "other");
    }

    @Override
    void beforeRefresh() {
      cache.get(1);
      source = "new";
    }
  }
}
