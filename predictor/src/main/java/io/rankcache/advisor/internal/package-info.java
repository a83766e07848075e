/** Watches the reads of any cache, for the advisor and the recorder. Not for users. */
@NullMarked
package io.rankcache.advisor.internal;

import org.jspecify.annotations.NullMarked;
