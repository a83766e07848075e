package io.rankcache.spark;

import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.spark.internal.rdd.Packer;
import io.rankcache.trace.internal.keys.KeyTable;
import io.rankcache.trace.internal.keys.ParsedBatch;
import io.rankcache.trace.internal.keys.SizeEvidence;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.SourceCounts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Gathers parsed events into one block after another. */
final class BlockBuilder {
  // These keep a block under about 40 MB, of which a task holds a few copies.
  private static final int MOST_EVENTS = 1 << 20;
  private static final int MOST_KEYS = 1 << 18;
  private static final int MOST_PACKED_BYTES = 1 << 23;

  private final int[] batchIds = new int[ParsedBatch.CAPACITY];
  private final Packer keys = new Packer();
  private final Packer details = new Packer();
  private final List<SourceCounts> ended = new ArrayList<>();

  private KeyTable table = new KeyTable();
  private int[] ids = new int[0];
  private long[] times = new long[0];
  private long[] evidence = new long[0];
  private long @Nullable [] mergeOrder;
  private boolean plain = true;
  private int events;
  private int requests;
  private int keyCount;

  void add(ParsedBatch batch) {
    RequestBatch columns = batch.events(batchIds);
    add(batch, index -> EventDetail.of(columns, index));
  }

  /** Adds events that are to be merged with other files', each with its place in that order. */
  void addToMerge(ParsedBatch batch, long[] order) {
    add(batch);
    if (mergeOrder == null || mergeOrder.length < ids.length) {
      mergeOrder =
          mergeOrder == null ? new long[ids.length] : Arrays.copyOf(mergeOrder, ids.length);
    }
    System.arraycopy(order, 0, mergeOrder, events - batch.count(), batch.count());
  }

  /** Adds a batch's events, and asks for the detail of each in turn. */
  void add(ParsedBatch batch, IntFunction<EventDetail> detailOf) {
    reserve(events + batch.count());
    table.number(batch, batchIds);
    long[] batchTimes = batch.times();
    for (int i = 0; i < batch.count(); i++) {
      int id = batchIds[i];
      if (id == keyCount) {
        keys.text(batch.key(i));
        evidence[keyCount++] = SizeEvidence.NONE;
      }
      evidence[id] = SizeEvidence.merge(evidence[id], batch.sizeEvidence(i));
      EventDetail detail = detailOf.apply(i);
      detail.pack(details);
      plain &= detail.equals(EventDetail.PLAIN_READ);
      requests += detail.isRequest() ? 1 : 0;
      times[events] = batchTimes == null ? Emitter.NO_TIME : batchTimes[i];
      ids[events++] = id;
    }
  }

  void sourceEnded(SourceCounts counts) {
    ended.add(counts);
  }

  boolean isFull() {
    return events >= MOST_EVENTS
        || keyCount >= MOST_KEYS
        || keys.length() + details.length() >= MOST_PACKED_BYTES;
  }

  /** Returns the block so far, which may be empty, and starts the next. */
  RequestBlock take() {
    byte[] packedDetails = details.take();
    RequestBlock block =
        new RequestBlock(
            Arrays.copyOf(ids, events),
            requests,
            fillMissingTimes() ? Arrays.copyOf(times, events) : null,
            mergeOrder == null ? null : Arrays.copyOf(mergeOrder, events),
            plain ? new byte[0] : packedDetails,
            keys.take(),
            Arrays.copyOf(evidence, keyCount),
            List.copyOf(ended));
    table = new KeyTable();
    ended.clear();
    plain = true;
    events = 0;
    requests = 0;
    keyCount = 0;
    return block;
  }

  /** Gives an event with no time that of its neighbour, and says whether any had one. */
  private boolean fillMissingTimes() {
    long last =
        Arrays.stream(times, 0, events)
            .filter(time -> time != Emitter.NO_TIME)
            .findFirst()
            .orElse(Emitter.NO_TIME);
    for (int i = 0; i < events; i++) {
      last = times[i] == Emitter.NO_TIME ? last : times[i];
      times[i] = last;
    }
    return last != Emitter.NO_TIME;
  }

  private void reserve(int room) {
    if (room > ids.length) {
      int grown = Math.max(room, Math.min(2 * room, MOST_EVENTS + ParsedBatch.CAPACITY));
      ids = Arrays.copyOf(ids, grown);
      times = Arrays.copyOf(times, grown);
      evidence = Arrays.copyOf(evidence, grown);
    }
  }
}
