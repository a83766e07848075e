package io.rankcache.replay.internal.logged;

import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.replay.Lifetime;
import java.io.Serializable;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/**
 * The lifetime that a log's verdicts imply for most objects.
 *
 * @param lifetime in microseconds, or {@link RequestBatch#FOREVER} if no object was seen to expire
 * @param thin whether few objects expired, or the lifetimes that fit span over a factor of two
 * @param varied whether many objects' verdicts show under half or over twice that lifetime
 */
public record ImpliedLifetime(long lifetime, boolean thin, boolean varied) implements Serializable {
  public static final ImpliedLifetime NONE =
      new ImpliedLifetime(RequestBatch.FOREVER, false, false);

  public boolean isKnown() {
    return lifetime != RequestBatch.FOREVER;
  }

  /** Sentences on how far it can be trusted. */
  public List<String> cautions() {
    List<String> cautions = new ArrayList<>();
    if (thin) {
      cautions.add(
          "The log's evidence for a lifetime of "
              + this
              + " is thin: few objects were requested both just before and just after they expired.");
    }
    if (varied) {
      cautions.add(
          "Lifetimes in the log differ widely from object to object, and "
              + this
              + " is only the most common.");
    }
    return cautions;
  }

  @Override
  public String toString() {
    return isKnown() ? Lifetime.of(Duration.of(lifetime, ChronoUnit.MICROS)).toString() : "none";
  }
}
