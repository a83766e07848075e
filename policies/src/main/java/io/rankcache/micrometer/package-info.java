/** Meters for a cache. Only this package needs Micrometer on the class path. */
@NullMarked
package io.rankcache.micrometer;

import org.jspecify.annotations.NullMarked;
