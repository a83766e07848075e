/** The trace formats and their detection. Not for users: it may change at any time. */
@NullMarked
package io.rankcache.trace.internal.format;

import org.jspecify.annotations.NullMarked;
