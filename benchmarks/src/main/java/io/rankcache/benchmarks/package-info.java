/** Side-by-side measurements of speed and memory. Not published. */
@NullMarked
package io.rankcache.benchmarks;

import org.jspecify.annotations.NullMarked;
