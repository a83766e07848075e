/**
 * Spring Boot auto-configuration that puts rankcache behind {@code @Cacheable}. Applications use it
 * through the {@code rankcache.*} properties alone.
 */
@NullMarked
package io.rankcache.spring;

import org.jspecify.annotations.NullMarked;
