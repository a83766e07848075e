/**
 * Reads access logs and cache traces as a sequence of numbered objects. Start at {@link
 * io.rankcache.trace.TraceReader}.
 */
@NullMarked
package io.rankcache.trace;

import org.jspecify.annotations.NullMarked;
