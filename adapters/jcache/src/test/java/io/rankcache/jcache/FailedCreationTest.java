package io.rankcache.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Closeable;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FailedCreationTest extends ProviderFixture {
  private final List<Integer> made = new ArrayList<>();
  private final List<Integer> closed = new ArrayList<>();
  private int failing;

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6})
  void factoryThatThrows_leavesNothingOpen_andTheNameFree(int earlierResources) {
    failing = earlierResources;
    var configuration =
        new MutableConfiguration<Integer, String>()
            .setExpiryPolicyFactory(factory(ExpiryPolicy.class))
            .setCacheLoaderFactory(factory(CacheLoader.class))
            .setCacheWriterFactory(factory(CacheWriter.class))
            .setWriteThrough(true);
    for (boolean synchronous : List.of(true, false)) {
      configuration.addCacheEntryListenerConfiguration(
          new MutableCacheEntryListenerConfiguration<Integer, String>(
              factory(CacheEntryCreatedListener.class),
              factory(CacheEntryEventFilter.class),
              false,
              synchronous));
    }

    assertThatThrownBy(() -> create(configuration)).isInstanceOf(ArithmeticException.class);
    assertThat(closed).hasSize(earlierResources).containsExactlyInAnyOrderElementsOf(made);
    assertThat(create(new MutableConfiguration<>()).isClosed()).isFalse();
  }

  @SuppressWarnings("unchecked") // The caller names the interface that it expects.
  private <T> Factory<T> factory(Class<?> type) {
    return () -> {
      int number = made.size();
      if (number == failing) {
        throw new ArithmeticException();
      }
      made.add(number);
      return (T)
          Proxy.newProxyInstance(
              getClass().getClassLoader(),
              new Class<?>[] {type, Closeable.class},
              (proxy, method, arguments) -> method.getName().equals("close") && closed.add(number));
    };
  }
}
