package io.rankcache.spring;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The {@code rankcache.*} properties. IDEs show the descriptions below as plain text.
 *
 * @param spec Options of every cache without a spec of its own, such as
 *     "maximumSize=10000,policy=kru:50%". Defaults to spring.cache.caffeine.spec, or else to no
 *     bound.
 * @param specs Options of single caches, by cache name. Each replaces the common spec.
 * @param advisor Whether to attach the live advisor to each cache that has a maximum size.
 * @param async Whether caches hold futures, as methods that return a CompletableFuture, Mono or
 *     Flux need.
 */
@ConfigurationProperties(prefix = "rankcache", ignoreUnknownFields = false)
record RankCacheProperties(
    @Nullable String spec,
    @DefaultValue Map<String, String> specs,
    @DefaultValue("false") boolean advisor,
    @DefaultValue("true") boolean async) {}
