/**
 * Replays traces through policies and sets the hits against predictions. Start at {@link
 * io.rankcache.replay.Study}.
 */
@NullMarked
package io.rankcache.replay;

import org.jspecify.annotations.NullMarked;
