/**
 * Records a live cache's reads as a trace. Start at {@link io.rankcache.recorder.TraceRecorder}.
 */
@NullMarked
package io.rankcache.recorder;

import org.jspecify.annotations.NullMarked;
