package io.rankcache.jcache;

import java.lang.management.ManagementFactory;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.configuration.Configuration;
import javax.cache.management.CacheStatisticsMXBean;
import javax.cache.spi.CachingProvider;
import javax.management.JMException;
import javax.management.JMX;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;

/** A provider for one test alone, so that the compatibility kit's stays untouched. */
abstract class ProviderFixture {
  final CachingProvider provider = new RankCachingProvider();

  @AfterEach
  void closeProvider() {
    provider.close();
  }

  <K, V> Cache<K, V> create(Configuration<K, V> configuration) {
    return provider.getCacheManager(URI.create("test"), null).createCache("cache", configuration);
  }

  static <K> List<K> keysOf(Cache<K, ?> cache) {
    List<K> keys = new ArrayList<>();
    cache.forEach(entry -> keys.add(entry.getKey()));
    return keys;
  }

  /** Puts 1, 2 and 3, reads 1, and puts 4. In a cache of three, what is left shows the policy. */
  static List<Integer> survivors(Cache<Integer, String> cache) {
    List.of(1, 2, 3).forEach(key -> cache.put(key, "v"));
    cache.get(1);
    cache.put(4, "v");
    return keysOf(cache).stream().sorted().toList();
  }

  static CacheStatisticsMXBean statisticsOf(Cache<?, ?> cache) throws JMException {
    var server = ManagementFactory.getPlatformMBeanServer();
    var pattern =
        new ObjectName("javax.cache:type=CacheStatistics,Cache=" + cache.getName() + ",*");
    return JMX.newMXBeanProxy(
        server, server.queryNames(pattern, null).iterator().next(), CacheStatisticsMXBean.class);
  }

  /** Runs the task on four threads at once, and gives each its number. */
  static void inParallel(Consumer<Integer> task) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      List<Callable<Object>> tasks =
          IntStream.range(0, 4).mapToObj(n -> Executors.callable(() -> task.accept(n))).toList();
      for (Future<Object> done : threads.invokeAll(tasks, 30, TimeUnit.SECONDS)) {
        done.get();
      }
    } finally {
      threads.shutdownNow();
    }
  }
}
