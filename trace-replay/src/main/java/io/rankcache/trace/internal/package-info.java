/** From bytes to requests, and from keys to numbers. Not for users: it may change at any time. */
@NullMarked
package io.rankcache.trace.internal;

import org.jspecify.annotations.NullMarked;
