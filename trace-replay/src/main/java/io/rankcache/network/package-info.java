/**
 * Trees of caches in which misses flow to the parent: describe one as a {@link
 * io.rankcache.network.Topology}, then replay and predict it with a {@link
 * io.rankcache.network.Network}.
 */
@NullMarked
package io.rankcache.network;

import org.jspecify.annotations.NullMarked;
