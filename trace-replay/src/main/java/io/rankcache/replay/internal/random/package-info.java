/** The seeded random numbers of shuffles, synthetic traces and trees of caches. */
@NullMarked
package io.rankcache.replay.internal.random;

import org.jspecify.annotations.NullMarked;
