/** Regenerates the table and the plots' data of Kesidis's paper. */
@NullMarked
package io.rankcache.cli.paper;

import org.jspecify.annotations.NullMarked;
