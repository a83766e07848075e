package io.rankcache.replay.internal;

import io.rankcache.trace.Workload;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a read found, without the keys, so that it is small whether one machine or a cluster read.
 * The parts mean what they do in {@link Workload}.
 *
 * @param duration null if the trace has no times
 */
public record Reading(
    String format,
    long requests,
    long requestsBeforeSampling,
    long objects,
    long filtered,
    Map<String, Long> filteredByReason,
    long skipped,
    @Nullable Duration duration,
    double sampleRate,
    boolean sized,
    long guessedSizes,
    boolean accessLog,
    long realVerdicts,
    long realHits,
    List<String> warnings)
    implements Serializable {

  /** The counts of a read on this machine. */
  public static Reading of(Workload read, double sampleRate) {
    return new Reading(
        read.format(),
        read.requests(),
        read.requestsBeforeSampling(),
        read.objects(),
        read.filtered(),
        read.filteredByReason(),
        read.skipped(),
        read.hasTimes() ? read.duration() : null,
        sampleRate,
        read.hasSizes(),
        read.guessedSizes(),
        read.isAccessLog(),
        read.realVerdicts(),
        read.realHits(),
        read.warnings());
  }
}
