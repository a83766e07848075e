package io.rankcache.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCache;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/**
 * Applications under test. Auto-configurations are found by simple name, since these tests run on
 * Boot 3 and Boot 4, whose packages differ.
 */
final class Applications {
  /** An application with Boot's own cache set-up and ours. */
  static final ApplicationContextRunner CACHING = withAutoConfigurations("CacheAutoConfiguration");

  /** One with Actuator's meters and a Prometheus registry as well. */
  static final ApplicationContextRunner METERED =
      withAutoConfigurations(
          "CacheAutoConfiguration",
          "CacheMetricsAutoConfiguration",
          "MetricsAutoConfiguration",
          "CompositeMeterRegistryAutoConfiguration",
          "PrometheusMetricsExportAutoConfiguration");

  @EnableCaching
  static class Caching {}

  private Applications() {}

  static CaffeineCache cache(ApplicationContext context, String name) {
    return (CaffeineCache) context.getBean(CacheManager.class).getCache(name);
  }

  static long maximum(ApplicationContext context, String name) {
    return cache(context, name).getNativeCache().policy().eviction().orElseThrow().getMaximum();
  }

  private static ApplicationContextRunner withAutoConfigurations(String... simpleNames) {
    Set<String> wanted = new HashSet<>(List.of(simpleNames));
    wanted.add("RankCacheAutoConfiguration");
    Class<?>[] found =
        ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
            .filter(name -> wanted.contains(ClassUtils.getShortName(name)))
            .map(name -> ClassUtils.resolveClassName(name, null))
            .toArray(Class<?>[]::new);
    assertThat(found).hasSameSizeAs(wanted);
    return new ApplicationContextRunner()
        .withConfiguration(AutoConfigurations.of(found))
        .withUserConfiguration(Caching.class);
  }
}
