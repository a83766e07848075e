package io.rankcache.predictor.internal.simulation;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Any storage, with lifetimes, writes and deletes. Before each event, every entry that has expired
 * leaves and frees its room.
 */
final class EventSimulator implements Simulator {
  // The cause to charge an object's next miss to. An object is marked EVICTED as soon as it is
  // stored, since the storage does not report evictions. Any other removal overwrites that.
  private static final byte NEVER_STORED = 0;
  private static final byte EVICTED = 1;
  private static final byte EXPIRED = 2;
  private static final byte INVALIDATED = 3;

  private final Storage storage;
  private final ExpirySettings rule;
  private final @Nullable Deadlines sinceWrite;
  private final @Nullable Deadlines sinceAccess;
  private final long[] missesByCause = new long[INVALIDATED + 1];

  private byte[] causeOf = new byte[0];
  private long now = Long.MIN_VALUE;

  /** No deadline is earlier than this. */
  private long nextDeadline = RequestBatch.FOREVER;

  private long lateEvents;

  @SuppressWarnings("UnusedVariable") // Keeps the compiler from dropping the reads ahead.
  private int touched;

  EventSimulator(Storage storage, ExpirySettings rule) {
    this.storage = storage;
    this.rule = rule;
    sinceWrite = rule.variable() ? new DeadlineHeap() : queueFor(rule.afterWrite());
    sinceAccess = queueFor(rule.afterAccess());
  }

  @Override
  public void expect(int objects) {
    storage.expect(objects);
    causeOf = new byte[objects];
  }

  @Override
  public MissCounts misses() {
    return new MissCounts(
        missesByCause[NEVER_STORED],
        missesByCause[EVICTED],
        missesByCause[EXPIRED],
        missesByCause[INVALIDATED]);
  }

  @Override
  public long lateEvents() {
    return lateEvents;
  }

  @Override
  public int serve(RequestBatch batch, int from, int to, int[] sorted) {
    int[] ids = batch.ids();
    long[] times = rule.isNone() ? null : requireNonNull(batch.times(), "a lifetime needs times");
    long[] lifetimes = rule.variable() ? batch.lifetimes() : null;
    long[] weights = batch.weights();
    byte[] operations = batch.operations();
    prepare(ids, from, to);
    int misses = 0;
    int back = batch.requests(from, to);
    for (int i = from; i < to; i++) {
      int id = ids[i];
      long lifetime = lifetimes == null ? rule.afterWrite() : lifetimes[i];
      if (times != null) {
        advanceTo(times[i], lifetime);
      }
      long weight = weights == null ? 1 : weights[i];
      if (!batch.isRequest(i)) {
        change(requireNonNull(operations)[i], id, weight, lifetime);
        continue;
      }
      int slot = storage.read(id);
      if (slot != Storage.ABSENT) {
        sorted[--back] = id;
        schedule(sinceAccess, slot, rule.afterAccess());
        continue;
      }
      sorted[misses++] = id;
      missesByCause[causeOf[id]]++;
      if (operations == null || operations[i] == RequestBatch.READ) {
        stored(id, storage.add(id, weight), lifetime);
      }
    }
    return misses;
  }

  /** Reads ahead, so that the waits for memory overlap. */
  private void prepare(int[] ids, int from, int to) {
    storage.prepare(ids, from, to);
    int sum = 0;
    for (int i = from; i < to; i++) {
      int id = ids[i];
      if (id >= causeOf.length) {
        causeOf = Arrays.copyOf(causeOf, Growth.lengthFor(id));
      }
      sum += causeOf[id];
    }
    touched = sum;
  }

  private void advanceTo(long time, long lifetime) {
    if (time >= now) {
      now = time;
    } else if (now - time > Math.min(lifetime, rule.afterAccess())) {
      lateEvents++;
    }
    if (now >= nextDeadline) {
      nextDeadline = Math.min(expire(sinceWrite), expire(sinceAccess));
    }
  }

  /** Removes the entries that are due, and returns the earliest deadline that is left. */
  private long expire(@Nullable Deadlines deadlines) {
    if (deadlines == null) {
      return RequestBatch.FOREVER;
    }
    long earliest = deadlines.earliest();
    for (; earliest <= now && earliest != RequestBatch.FOREVER; earliest = deadlines.earliest()) {
      int id = storage.remove(deadlines.poll());
      if (id != Storage.ABSENT) {
        causeOf[id] = EXPIRED;
      }
    }
    return earliest;
  }

  private void change(byte operation, int id, long weight, long lifetime) {
    if (operation == RequestBatch.WRITE) {
      stored(id, storage.write(id, weight), lifetime);
      return;
    }
    int slot = storage.find(id);
    if (slot != Storage.ABSENT && operation == RequestBatch.RENEW) {
      schedule(sinceWrite, slot, lifetime);
    } else if (slot != Storage.ABSENT) {
      storage.remove(slot);
      causeOf[id] = INVALIDATED;
    }
  }

  private void stored(int id, int slot, long lifetime) {
    causeOf[id] = EVICTED;
    if (slot != Storage.ABSENT) {
      schedule(sinceWrite, slot, lifetime);
      schedule(sinceAccess, slot, rule.afterAccess());
    }
  }

  private void schedule(@Nullable Deadlines deadlines, int slot, long lifetime) {
    if (deadlines != null) {
      boolean never = lifetime == RequestBatch.FOREVER || now + lifetime < now;
      long deadline = never ? RequestBatch.FOREVER : now + lifetime;
      deadlines.set(slot, deadline);
      nextDeadline = Math.min(nextDeadline, deadline);
    }
  }

  private static @Nullable Deadlines queueFor(long lifetime) {
    return lifetime == RequestBatch.FOREVER ? null : new DeadlineQueue();
  }
}
