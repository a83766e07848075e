/** Synthetic traces: Zipf popularity, minimum gaps, loops, scans, drift and sizes. */
@NullMarked
package io.rankcache.synthetic;

import org.jspecify.annotations.NullMarked;
