package io.rankcache.replay.internal;

import static java.util.Objects.requireNonNull;

import io.rankcache.predictor.Expiration;
import io.rankcache.predictor.Rates;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import java.io.Serializable;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rates at which a trace's objects are read and deleted, which a profile does not keep. They
 * are per second, or plain counts if the trace spans no time.
 *
 * @param counts the objects in each group, or null if each group is the object of that number
 * @param sizes null if there are none, or {@link #grouped} dropped them
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record InvalidatedRates(
    double[] reads, double[] deletes, long @Nullable [] counts, long @Nullable [] sizes)
    implements Serializable {
  /** Keeps what one process sends to another to a few megabytes. */
  private static final int MOST_GROUPS = 100_000;

  private record Group(double reads, double deletes, long size) {}

  /** Each object's rates; null if the trace has any event other than a read or a delete. */
  public static @Nullable InvalidatedRates of(SpooledTrace trace) {
    double[] reads = new double[trace.objects()];
    double[] deletes = new double[trace.objects()];
    boolean[] others = {false};
    trace
        .events()
        .scan(
            Set.of(),
            batch -> {
              byte[] operations = requireNonNull(batch.operations());
              for (int i = 0; i < batch.count(); i++) {
                switch (operations[i]) {
                  case RequestBatch.READ -> reads[batch.ids()[i]]++;
                  case RequestBatch.DELETE -> deletes[batch.ids()[i]]++;
                  default -> others[0] = true;
                }
              }
            });
    if (others[0]) {
      return null;
    }
    Duration span = trace.counts().span();
    double seconds = span.isZero() ? 1 : (double) span.toSeconds() + span.toNanosPart() / 1e9;
    for (int id = 0; id < reads.length; id++) {
      reads[id] /= seconds;
      deletes[id] /= seconds;
    }
    IntToLongFunction size = trace.sizes();
    return new InvalidatedRates(
        reads,
        deletes,
        null,
        size == null ? null : IntStream.range(0, reads.length).mapToLong(size).toArray());
  }

  /**
   * Merges objects with equal rates and size. If that leaves too many groups it drops the sizes,
   * and if there are still too many it returns null.
   */
  public @Nullable InvalidatedRates grouped() {
    Map<Group, Long> groups = new LinkedHashMap<>();
    for (int id = 0; id < reads.length; id++) {
      groups.merge(new Group(reads[id], deletes[id], sizes == null ? 0 : sizes[id]), 1L, Long::sum);
      if (groups.size() > MOST_GROUPS) {
        return sizes == null ? null : new InvalidatedRates(reads, deletes, null, null).grouped();
      }
    }
    return new InvalidatedRates(
        groups.keySet().stream().mapToDouble(Group::reads).toArray(),
        groups.keySet().stream().mapToDouble(Group::deletes).toArray(),
        groups.values().stream().mapToLong(Long::longValue).toArray(),
        sizes == null ? null : groups.keySet().stream().mapToLong(Group::size).toArray());
  }

  public Rates rates() {
    if (counts == null) {
      return sizes == null ? Rates.of(reads) : Rates.of(reads, sizes);
    }
    return sizes == null ? Rates.ofGroups(reads, counts) : Rates.ofGroups(reads, counts, sizes);
  }

  public Expiration expiration() {
    return Expiration.NONE.withInvalidations(deletes);
  }
}
