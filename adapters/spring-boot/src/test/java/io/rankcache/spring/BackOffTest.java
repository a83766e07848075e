package io.rankcache.spring;

import static io.rankcache.spring.Applications.CACHING;
import static io.rankcache.spring.Applications.cache;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;

class BackOffTest {
  /** Caffeine and our JCache provider are both on the class path, and Boot would take either. */
  @Test
  void winsOverBootsOwnProviders() {
    CACHING.run(
        context ->
            assertThat(cache(context, "a").getNativeCache().getClass().getName())
                .startsWith("io.rankcache."));
  }

  @Test
  void applicationsManager_isLeftAlone() {
    CACHING
        .withBean(CacheManager.class, ConcurrentMapCacheManager::new)
        .run(
            context ->
                assertThat(context)
                    .hasSingleBean(CacheManager.class)
                    .doesNotHaveBean(RankCacheManager.class));
  }

  @ParameterizedTest
  @CsvSource({
    "none, NoOpCacheManager",
    "simple, ConcurrentMapCacheManager",
    "caffeine, CaffeineCacheManager",
    "jcache, JCacheCacheManager"
  })
  void cacheType_isObeyed(String type, String manager) {
    CACHING
        .withPropertyValues("spring.cache.type=" + type, "rankcache.spec=maximumSize=9")
        .run(
            context ->
                assertThat(context.getBean(CacheManager.class).getClass().getSimpleName())
                    .isEqualTo(manager));
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void specThatACacheTypeOverrules_drawsAWarning(CapturedOutput output) {
    CACHING
        .withPropertyValues("spring.cache.type=caffeine", "rankcache.spec=maximumSize=9")
        .run(context -> assertThat(output).contains("rankcache.spec is ignored"));
  }

  @Test
  void withoutEnableCaching_thereIsNoManager() {
    new ApplicationContextRunner()
        .withConfiguration(AutoConfigurations.of(RankCacheAutoConfiguration.class))
        .run(context -> assertThat(context).hasNotFailed().doesNotHaveBean(CacheManager.class));
  }
}
