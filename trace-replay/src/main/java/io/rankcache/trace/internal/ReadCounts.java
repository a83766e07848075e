package io.rankcache.trace.internal;

import io.rankcache.predictor.Profile;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.trace.Workload;
import io.rankcache.trace.internal.parse.SampleRequest;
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
 * @param recordedExpiry none unless the trace is a recording that describes its cache
 */
public record ReadCounts(
    String format,
    long requests,
    long requestsBeforeSampling,
    long objects,
    long filtered,
    Map<String, Long> filteredByReason,
    long skipped,
    long firstTime,
    @Nullable Duration duration,
    double sampleRate,
    boolean sized,
    long guessedSizes,
    boolean accessLog,
    long realVerdicts,
    long realHits,
    long realExpired,
    long writes,
    Map<String, String> fields,
    ExpirySettings recordedExpiry,
    List<SampleRequest> firstRequests,
    List<String> warnings)
    implements Serializable {

  /** The counts that a profile has kept. The others are zero or empty. */
  public static ReadCounts of(Profile profile) {
    return new ReadCounts(
        profile.format(),
        profile.requests(),
        profile.requests(),
        profile.objects(),
        profile.filtered(),
        Map.of(),
        profile.skipped(),
        0,
        profile.duration().orElse(null),
        profile.samplingRate(),
        profile.bytes().isPresent(),
        0,
        false,
        0,
        0,
        0,
        0,
        Map.of(),
        ExpirySettings.NONE,
        List.of(),
        List.of());
  }

  /** The time from the earliest request to the latest; zero if there are no times. */
  public Duration span() {
    return duration == null ? Duration.ZERO : duration;
  }
}
