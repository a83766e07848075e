/**
 * Tells a live cache what its hit ratio would be at other sizes and under other policies. Start at
 * {@link io.rankcache.advisor.CacheAdvisor}.
 */
@NullMarked
package io.rankcache.advisor;

import org.jspecify.annotations.NullMarked;
