package io.rankcache.spring;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.CaffeineSpec;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.Environment;
import org.springframework.core.log.LogAccessor;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Turns the auto-configuration off if {@code spring.cache.type} is set, or if the application has
 * settings for another provider and no {@code rankcache} property. It logs the reason.
 */
final class StepAsideCondition extends SpringBootCondition implements ConfigurationCondition {
  private static final LogAccessor LOG = new LogAccessor(StepAsideCondition.class);
  private static final List<String> OTHER_PROVIDERS =
      List.of("couchbase", "infinispan", "jcache", "redis");

  /** By this phase the application's own beans are defined. */
  @Override
  public ConfigurationPhase getConfigurationPhase() {
    return ConfigurationPhase.REGISTER_BEAN;
  }

  @Override
  public ConditionOutcome getMatchOutcome(
      ConditionContext context, AnnotatedTypeMetadata metadata) {
    Environment environment = context.getEnvironment();
    List<String> ownProperties =
        Stream.of(RankCacheProperties.class.getRecordComponents())
            .map(RecordComponent::getName)
            .map(name -> "rankcache." + name)
            .filter(property -> isSet(property, environment))
            .toList();

    String type = environment.getProperty("spring.cache.type", "").strip();
    if (!type.isEmpty()) {
      if (!type.equalsIgnoreCase("none")) {
        for (String property : ownProperties) {
          LOG.warn(
              "%s is ignored because spring.cache.type is %s; remove spring.cache.type to use it"
                  .formatted(property, type));
        }
      }
      return ConditionOutcome.noMatch("spring.cache.type asks for " + type);
    }

    List<String> otherSettings =
        ownProperties.isEmpty() ? otherProviderSettings(context) : List.of();
    if (otherSettings.isEmpty()) {
      return ConditionOutcome.match("no other cache provider is asked for");
    }
    String reason =
        "the application has " + String.join(", ", otherSettings) + ", and no rankcache property";
    LOG.warn(
        "rankcache leaves caching to Spring Boot: " + reason + ". Set rankcache.spec to use it");
    return ConditionOutcome.noMatch(reason);
  }

  /** Describes the beans and properties that only Boot's own cache managers would fully apply. */
  private static List<String> otherProviderSettings(ConditionContext context) {
    ListableBeanFactory beans = Objects.requireNonNull(context.getBeanFactory());
    Class<?> customizer = Customizers.type(context.getClassLoader());
    List<String> found = new ArrayList<>();
    if (customizer == null
        || !names(beans, ResolvableType.forClass(CacheManager.class)).isEmpty()) {
      return found; // Boot would make no manager either.
    }
    for (Class<?> type : List.of(Caffeine.class, Cache.class)) {
      names(beans, ResolvableType.forClass(type))
          .forEach(name -> found.add("the " + type.getSimpleName() + " bean '" + name + "'"));
    }
    OTHER_PROVIDERS.stream()
        .map(provider -> "spring.cache." + provider)
        .filter(prefix -> isSet(prefix, context.getEnvironment()))
        .forEach(prefix -> found.add(prefix + " properties"));

    // Without a Caffeine spec, a CaffeineCacheManager customizer may hold the only size limit.
    if (!isSet(Specs.CAFFEINE_SPEC, context.getEnvironment())
        && names(beans, ResolvableType.forClass(CaffeineSpec.class)).isEmpty()) {
      names(beans, ResolvableType.forClassWithGenerics(customizer, CaffeineCacheManager.class))
          .forEach(name -> found.add("the CacheManagerCustomizer '" + name + "' for Caffeine"));
    }
    return found;
  }

  private static List<String> names(ListableBeanFactory beans, ResolvableType type) {
    return List.of(BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, type, true, false));
  }

  /** Whether any source has this property or one below it, in any of Boot's spellings. */
  private static boolean isSet(String property, Environment environment) {
    ConfigurationPropertyName name = ConfigurationPropertyName.of(property);
    for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
      if (source.getConfigurationProperty(name) != null
          || source.containsDescendantOf(name) == ConfigurationPropertyState.PRESENT) {
        return true;
      }
    }
    return false;
  }
}
