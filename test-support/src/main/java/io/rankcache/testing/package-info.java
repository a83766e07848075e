/** What the tests of several modules share. */
@NullMarked
package io.rankcache.testing;

import org.jspecify.annotations.NullMarked;
