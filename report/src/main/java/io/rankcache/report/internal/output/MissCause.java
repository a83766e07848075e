package io.rankcache.report.internal.output;

import io.rankcache.replay.Misses;
import io.rankcache.replay.Observed;
import io.rankcache.replay.Result;
import java.util.List;
import tools.jackson.core.JsonGenerator;

/** Why a request missed. The outputs list the causes in this order. */
public enum MissCause {
  FIRST,
  EVICTED,
  EXPIRED,
  INVALIDATED;

  public long count(Misses misses) {
    return switch (this) {
      case FIRST -> misses.first();
      case EVICTED -> misses.evicted();
      case EXPIRED -> misses.expired();
      case INVALIDATED -> misses.invalidated();
    };
  }

  /** This cause's share of all requests. The shares and the hit ratio sum to 1, even if sampled. */
  public double share(Observed observed) {
    long missed = observed.requests() - observed.hits();
    return missed == 0
        ? 0
        : (1 - observed.hitRatio()) * (double) count(observed.misses()) / (double) missed;
  }

  /** Whether it caused a miss in any of the results. */
  public boolean occursIn(List<Result> results) {
    return results.stream()
        .flatMap(result -> result.observed().stream())
        .anyMatch(observed -> count(observed.misses()) > 0);
  }

  /** Writes a member with the count for each cause. */
  static void write(JsonGenerator json, String name, Misses misses) {
    json.writeObjectPropertyStart(name);
    for (MissCause cause : values()) {
      json.writeNumberProperty(Text.name(cause), cause.count(misses));
    }
    json.writeEndObject();
  }
}
