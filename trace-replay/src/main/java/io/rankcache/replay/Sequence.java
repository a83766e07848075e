package io.rankcache.replay;

import io.rankcache.replay.internal.Spool;
import io.rankcache.trace.Workload;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * All that a replay needs of a trace, which is none of its keys. It owns nothing.
 *
 * @param timeline null if there are no times
 * @param sizes by object; null if there are none
 */
record Sequence(
    Spool ids,
    int objects,
    @Nullable Timeline timeline,
    @Nullable IntToLongFunction sizes,
    double sampleRate,
    long requestsBeforeSampling) {

  static Sequence of(Trace trace) {
    Workload workload = trace.workload();
    return new Sequence(
        trace.spool(),
        trace.objects(),
        workload.hasTimes() ? trace.timeline() : null,
        workload.hasSizes() ? workload::size : null,
        trace.sampleRate(),
        workload.requestsBeforeSampling());
  }

  long length() {
    return ids.length();
  }
}
