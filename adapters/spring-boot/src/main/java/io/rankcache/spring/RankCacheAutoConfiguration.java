package io.rankcache.spring;

import com.github.benmanes.caffeine.cache.CacheLoader;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.CaffeineSpec;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Provides the {@code CacheManager} of an application that has {@code @EnableCaching}. It backs off
 * if the application defines a manager or {@code cacheResolver}, sets {@code spring.cache.type}, or
 * has configured another provider and sets no {@code rankcache} property.
 */
@AutoConfiguration(
    beforeName = {
      "org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration", // Boot 4
      "org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration" // Boot 3
    })
@ConditionalOnBean(CacheAspectSupport.class)
@ConditionalOnMissingBean(value = CacheManager.class, name = "cacheResolver")
@Conditional(StepAsideCondition.class)
@EnableConfigurationProperties(RankCacheProperties.class)
@SuppressWarnings("exports") // Only Spring reads the classes that the annotations name.
public final class RankCacheAutoConfiguration {
  /** The bean name of Boot's own manager. Reusing it keeps the meters' cache.manager tag. */
  static final String MANAGER_NAME = "cacheManager";

  RankCacheAutoConfiguration() {}

  @Bean(MANAGER_NAME)
  @Lazy(false) // A bad spec stops start-up even under spring.main.lazy-initialization.
  RankCacheManager cacheManager(
      RankCacheProperties properties,
      ConfigurableApplicationContext context,
      ObjectProvider<CaffeineSpec> caffeineSpec,
      ObjectProvider<Caffeine<Object, Object>> caffeine,
      ObjectProvider<CacheLoader<Object, Object>> loader,
      ObjectProvider<Cache> cacheBeans) {
    ConfigurableEnvironment environment = context.getEnvironment();
    List<String> names =
        Binder.get(environment)
            .bind("spring.cache.cache-names", Bindable.listOf(String.class))
            .orElseGet(List::of);
    var manager =
        new RankCacheManager(
            new Specs(properties, environment, caffeineSpec.getIfUnique(), caffeine.getIfUnique()),
            new CacheFactory(properties, loader.getIfUnique()),
            cacheBeans.orderedStream().toList(),
            names);
    Customizers.apply(context, manager);
    return manager;
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(MeterRegistry.class)
  static class MetersConfiguration {
    @Bean
    CacheMeters rankCacheMeters(
        ObjectProvider<RankCacheManager> manager, ObjectProvider<MeterRegistry> registry) {
      return new CacheMeters(manager, registry);
    }
  }
}
