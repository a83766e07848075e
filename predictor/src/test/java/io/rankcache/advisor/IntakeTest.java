package io.rankcache.advisor;

import static io.rankcache.predictor.internal.simulation.RequestBatch.FOREVER;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Ticker;
import io.rankcache.advisor.internal.events.CacheRules;
import io.rankcache.advisor.internal.events.KeyHasher;
import io.rankcache.advisor.internal.events.Tap;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import java.util.List;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jol.info.GraphLayout;

class IntakeTest {
  private static final class Surroundings implements LongSupplier, Ticker {
    @Override
    public long getAsLong() {
      return 400_000;
    }

    @Override
    public long read() {
      return 0;
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @SuppressWarnings("NullAway") // The intake uses no observer.
  @Tag("slow")
  void memory_growsWithTrafficUpToItsBound(boolean withStores) {
    Surroundings surroundings = new Surroundings();
    Intake intake =
        new Intake(
            new Monitor.Settings(1 << 20, Long.MAX_VALUE, 1, 1, List.of(), null, surroundings),
            new CacheRules(withStores, new ExpirySettings(FOREVER, FOREVER, withStores), FOREVER),
            new Tap(null),
            surroundings);
    KeyHasher hasher = new KeyHasher(0);
    assertThat(GraphLayout.parseInstance(intake).totalSize()).isLessThan(4 << 10);
    for (int round = 0; round < 8; round++) {
      for (int key = 0; key < 500_000; key++) {
        long hash = hasher.hashNumber(key);
        intake.addRead("", hash, !withStores);
        if (withStores) {
          intake.add(hash, LogBlock.STORE, key, key);
        }
      }
      assertThat(GraphLayout.parseInstance(intake).totalSize()).isBetween(3L << 18, 4L << 18);
    }
  }
}
