/** The eviction policies, and concurrent caches that run them behind Caffeine's interfaces. */
@NullMarked
package io.rankcache;

import org.jspecify.annotations.NullMarked;
