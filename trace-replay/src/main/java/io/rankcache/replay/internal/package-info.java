/** Simulated caches and the spool that feeds them. Not for users: it may change in any release. */
@NullMarked
package io.rankcache.replay.internal;

import org.jspecify.annotations.NullMarked;
