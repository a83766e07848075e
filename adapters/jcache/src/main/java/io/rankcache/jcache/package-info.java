/**
 * A JCache (JSR 107) provider whose caches are rankcache's. {@link
 * io.rankcache.jcache.RankCachingProvider} is found through {@code javax.cache.Caching}; the size
 * and the policy come from a properties file or a {@link
 * io.rankcache.jcache.RankCacheConfiguration}.
 */
@NullMarked
package io.rankcache.jcache;

import org.jspecify.annotations.NullMarked;
