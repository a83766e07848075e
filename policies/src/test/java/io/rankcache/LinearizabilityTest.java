package io.rankcache;

import com.github.benmanes.caffeine.cache.Cache;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lincheck compares interleaved operations and loads with the same ones on a plain map. */
@Tag("lincheck")
class LinearizabilityTest {
  /** The first invocation instruments every class, which on a busy machine outlasts the default. */
  static final long HANG_MILLIS = 120_000;

  @ParameterizedTest
  @ValueSource(classes = {OnCache.class, OnResizingTable.class, OnCollidingKeys.class})
  void underStress(Class<?> subject) {
    new StressOptions()
        .invocationTimeout$lincheck(HANG_MILLIS)
        .iterations(12)
        .invocationsPerIteration(300)
        .sequentialSpecification(OnMap.class)
        .check(subject);
  }

  @ParameterizedTest
  @ValueSource(classes = {OnCache.class, OnResizingTable.class, OnCollidingKeys.class})
  void byModelChecking(Class<?> subject) {
    new ModelCheckingOptions()
        .invocationTimeout$lincheck(HANG_MILLIS)
        .iterations(6)
        .invocationsPerIteration(100)
        .actorsBefore(1)
        .actorsPerThread(3)
        .actorsAfter(2)
        .sequentialSpecification(OnMap.class)
        .check(subject);
  }

  /** The operations, and as it stands their specification. */
  @Param(name = "key", gen = IntGen.class, conf = "1:2")
  @Param(name = "value", gen = IntGen.class, conf = "1:4")
  public static class OnMap {
    private final Map<Object, Integer> plain = new HashMap<>();

    Map<Object, Integer> map() {
      return plain;
    }

    Object keyOf(int key) {
      return key;
    }

    @Operation
    public Integer get(@Param(name = "key") int key) {
      return map().get(keyOf(key));
    }

    @Operation
    public Integer load(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map().computeIfAbsent(keyOf(key), absent -> value);
    }

    @Operation
    public Integer put(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map().put(keyOf(key), value);
    }

    @Operation
    public Integer putIfAbsent(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map().putIfAbsent(keyOf(key), value);
    }

    @Operation
    public Integer replace(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map().replace(keyOf(key), value);
    }

    @Operation
    public Integer merge(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map().merge(keyOf(key), value, (old, given) -> old.equals(given) ? null : old + given);
    }

    @Operation
    public Integer remove(@Param(name = "key") int key) {
      return map().remove(keyOf(key));
    }

    @Operation
    public void overwrite(@Param(name = "key") int key, @Param(name = "value") int value) {
      map().put(keyOf(key), value);
    }

    /** Changes nothing that the other operations can see. */
    @Operation
    public void resize() {}

    @Operation
    public void invalidate(@Param(name = "key") int key) {
      map().remove(keyOf(key));
    }
  }

  /** The same on a cache, with the two writes that overtake a load. */
  @Param(name = "key", gen = IntGen.class, conf = "1:2")
  @Param(name = "value", gen = IntGen.class, conf = "1:4")
  public static class OnCache extends OnMap {
    final Cache<Object, Integer> cache = RankCache.newBuilder().maximumSize(99).build();

    @Override
    Map<Object, Integer> map() {
      return cache.asMap();
    }

    @Override
    public void overwrite(int key, int value) {
      cache.put(keyOf(key), value);
    }

    @Override
    public void invalidate(int key) {
      cache.invalidate(keyOf(key));
    }

    @Validate
    public void sizeMatchesContents() {
      long present = map().keySet().stream().count();
      if (cache.estimatedSize() != present) {
        throw new IllegalStateException(
            cache.estimatedSize() + " counted, " + present + " present");
      }
    }
  }

  /** The two keys share a bin until its segment grows, which another operation forces. */
  @Param(name = "key", gen = IntGen.class, conf = "1:2")
  @Param(name = "value", gen = IntGen.class, conf = "1:4")
  public static class OnResizingTable extends OnCache {
    @Override
    Object keyOf(int key) {
      return 2 * key << 6;
    }

    @Override
    public void resize() {
      cache.put(1 << 6, 0);
      cache.put(3 << 6, 0);
      cache.invalidate(1 << 6);
      cache.invalidate(3 << 6);
    }
  }

  /** All keys have one hash, and their bin has room for one more, so the other overflows. */
  @Param(name = "key", gen = IntGen.class, conf = "1:2")
  @Param(name = "value", gen = IntGen.class, conf = "1:4")
  public static class OnCollidingKeys extends OnCache {
    public OnCollidingKeys() {
      IntStream.range(3, 10).forEach(key -> cache.put(keyOf(key), 0));
    }

    @Override
    final Object keyOf(int key) {
      return new Colliding(key, 1);
    }
  }
}
