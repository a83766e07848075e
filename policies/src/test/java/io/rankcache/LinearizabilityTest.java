package io.rankcache;

import com.github.benmanes.caffeine.cache.Cache;
import java.util.HashMap;
import java.util.Map;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Lincheck compares interleaved operations and loads with the same ones on a plain map. */
@Tag("lincheck")
class LinearizabilityTest {

  @Test
  void underStress() {
    new StressOptions()
        .iterations(20)
        .invocationsPerIteration(300)
        .sequentialSpecification(OnMap.class)
        .check(OnCache.class);
  }

  @Test
  void byModelChecking() {
    new ModelCheckingOptions()
        .iterations(12)
        .invocationsPerIteration(100)
        .actorsBefore(1)
        .actorsPerThread(3)
        .actorsAfter(2)
        .sequentialSpecification(OnMap.class)
        .check(OnCache.class);
  }

  /** The operations, and as it stands their specification. */
  @Param(name = "key", gen = IntGen.class, conf = "1:2")
  @Param(name = "value", gen = IntGen.class, conf = "1:4")
  public static class OnMap {
    private final Map<Integer, Integer> plain = new HashMap<>();

    Map<Integer, Integer> map() {
      return plain;
    }

    @Operation
    public Integer get(@Param(name = "key") int key) {
      return map().get(key);
    }

    @Operation
    public Integer load(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map().computeIfAbsent(key, absent -> value);
    }

    @Operation
    public Integer put(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map().put(key, value);
    }

    @Operation
    public Integer putIfAbsent(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map().putIfAbsent(key, value);
    }

    @Operation
    public Integer replace(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map().replace(key, value);
    }

    @Operation
    public Integer merge(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map().merge(key, value, (old, given) -> old.equals(given) ? null : old + given);
    }

    @Operation
    public Integer remove(@Param(name = "key") int key) {
      return map().remove(key);
    }

    @Operation
    public void overwrite(@Param(name = "key") int key, @Param(name = "value") int value) {
      map().put(key, value);
    }

    @Operation
    public void invalidate(@Param(name = "key") int key) {
      map().remove(key);
    }
  }

  /** The same on a cache, with the two writes that overtake a load. */
  @Param(name = "key", gen = IntGen.class, conf = "1:2")
  @Param(name = "value", gen = IntGen.class, conf = "1:4")
  public static class OnCache extends OnMap {
    private final Cache<Integer, Integer> cache = RankCache.newBuilder().maximumSize(9).build();

    @Override
    Map<Integer, Integer> map() {
      return cache.asMap();
    }

    @Override
    public void overwrite(int key, int value) {
      cache.put(key, value);
    }

    @Override
    public void invalidate(int key) {
      cache.invalidate(key);
    }

    @Validate
    public void sizeMatchesContents() {
      int present = (map().containsKey(1) ? 1 : 0) + (map().containsKey(2) ? 1 : 0);
      if (cache.estimatedSize() != present) {
        throw new IllegalStateException(
            cache.estimatedSize() + " counted, " + present + " present");
      }
    }
  }
}
