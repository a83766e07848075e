package io.rankcache.advisor.internal.events;

import static io.rankcache.advisor.internal.events.CacheRules.UNKNOWN;
import static io.rankcache.predictor.internal.simulation.RequestBatch.DELETE;
import static io.rankcache.predictor.internal.simulation.RequestBatch.FOREVER;
import static io.rankcache.predictor.internal.simulation.RequestBatch.LOOKUP;
import static io.rankcache.predictor.internal.simulation.RequestBatch.READ;
import static io.rankcache.predictor.internal.simulation.RequestBatch.RENEW;
import static io.rankcache.predictor.internal.simulation.RequestBatch.WRITE;

import java.util.BitSet;

/**
 * Turns what one cache did into the requests that any cache in its place would have got.
 *
 * <p>Events depend on the cache that saw them: a cache that hit would not have stored after a miss,
 * and a cache that missed would have loaded in place of a hit. So a miss and its store become one
 * {@code READ}, with the store's time, weight and lifetime, and a hit becomes a {@code READ} with
 * the key's last weight and lifetime. A miss with no store is a {@code LOOKUP}, and any other store
 * a {@code WRITE}. A clear deletes every key seen since the previous clear, as a larger cache may
 * hold them all.
 *
 * <p>Events wait in a fixed-length window, so that a miss can be paired with its later store. Keys
 * are numbered from 0, and times and lifetimes are in microseconds.
 */
public final class RequestAssembler {
  private static final int WINDOW = 1 << 16;

  // The kinds of event in the window.
  private static final byte HIT = 0;
  private static final byte MISS = 1;
  private static final byte MISS_STILL_LOADING = 2;
  private static final byte MISS_LOADED = 3;
  private static final byte PUT = 4;
  private static final byte INVALIDATION = 5;
  private static final byte NEW_LIFETIME = 6;
  private static final byte MOVED = 7;

  private final CacheRules rules;
  private final Sink sink;
  private final KeyStates keys = new KeyStates();
  private final LoadEvidence evidence = new LoadEvidence();
  private final ReadRenewal renewal = new ReadRenewal();
  private final BitSet sinceClear = new BitSet();

  // The window: a ring, in which the event numbered n is at n % WINDOW.
  private final byte[] kinds = new byte[WINDOW];
  private final int[] ids = new int[WINDOW];
  private final long[] times = new long[WINDOW];
  private final int[] weights = new int[WINDOW];
  private final long[] lifetimes = new long[WINDOW];

  /** The numbers of the oldest event in the window and of the next. 0 stands for none. */
  private long oldest = 1;

  private long next = 1;
  private long now = Long.MIN_VALUE;

  /** Takes the requests, in order. */
  public interface Sink {
    /**
     * Takes one request, whose operation is a {@code RequestBatch} constant.
     *
     * @param hit whether it is a read that the real cache hit
     * @param lifetime counted from the write; {@code FOREVER} if there is none
     */
    void accept(int id, long time, byte operation, boolean hit, int weight, long lifetime);
  }

  public RequestAssembler(CacheRules rules, Sink sink) {
    this.rules = rules;
    this.sink = sink;
  }

  /** Sets the time of the events that follow. An earlier time counts as the latest so far. */
  public void at(long time) {
    now = Math.max(now, time);
  }

  /** Gives a key a weight and a lifetime to use until it is stored, unless they are known. */
  public void assume(int id, int weight, long lifetime) {
    keys.include(id);
    keys.learn(
        id,
        keys.weights[id] == UNKNOWN ? weight : UNKNOWN,
        keys.lifetimes[id] == UNKNOWN ? lifetime : UNKNOWN);
  }

  public void read(int id, boolean hit) {
    touch(id);
    if (!hit) {
      evidence.missed();
      keys.lastMiss[id] = next;
    } else if (kindOfLastMiss(id) == MISS) {
      // A hit after a miss with no store: it joined a load in flight, or the tap missed the store.
      kinds[index(keys.lastMiss[id])] = MISS_STILL_LOADING;
      evidence.hitAfterMiss();
    }
    add(hit ? HIT : MISS, id, keys.weights[id], keys.lifetimes[id]);
  }

  public void store(int id, int weight, long lifetime) {
    touch(id);
    long miss = keys.lastMiss[id];
    byte kindOfMiss = kindOfLastMiss(id);
    keys.lastMiss[id] = 0;
    evidence.stored(miss != 0, miss == next - 1);
    boolean load =
        kindOfMiss == MISS_STILL_LOADING || (kindOfMiss == MISS && evidence.missesLoad());
    // An update can keep the old deadline, so what it has left is not what a load would get.
    keys.learn(id, weight, miss != 0 || keys.lifetimes[id] == UNKNOWN ? lifetime : UNKNOWN);
    long life = lifetime == UNKNOWN ? keys.lifetimes[id] : lifetime;
    if (rules.expiry().variable()) {
      renewal.stored(id, now, lifetime);
    }
    if (!load) {
      add(PUT, id, keys.weights[id], life);
    } else if (kindOfMiss == MISS) {
      kinds[index(miss)] = MOVED;
      add(MISS_LOADED, id, keys.weights[id], life);
    } else {
      // Other reads joined this load, so it keeps its place before them. Its lifetime starts now.
      kinds[index(miss)] = MISS_LOADED;
      weights[index(miss)] = keys.weights[id];
      lifetimes[index(miss)] = life;
      add(NEW_LIFETIME, id, keys.weights[id], life);
    }
  }

  public void invalidate(int id) {
    keys.include(id);
    keys.lastMiss[id] = 0;
    sinceClear.clear(id);
    add(INVALIDATION, id, keys.weights[id], keys.lifetimes[id]);
  }

  public void clear() {
    for (int id = sinceClear.nextSetBit(0); id >= 0; id = sinceClear.nextSetBit(id + 1)) {
      invalidate(id);
    }
  }

  /** Notes that the user set an entry's remaining lifetime. */
  public void setLifetime(int id, long lifetime) {
    keys.include(id);
    renewal.stored(id, now, UNKNOWN);
    add(NEW_LIFETIME, id, keys.weights[id], lifetime);
  }

  /** An entry had this much time left just after a hit. */
  public void lifetimeAfterHit(int id, long lifetime) {
    renewal.observe(id, now, lifetime);
  }

  /** Passes on all that is still in the window. */
  public void finish() {
    while (oldest < next) {
      emit(index(oldest++));
    }
  }

  private void touch(int id) {
    keys.include(id);
    sinceClear.set(id);
  }

  /** The kind of the key's miss that awaits a store, or {@link #MOVED} if the window has none. */
  private byte kindOfLastMiss(int id) {
    return keys.lastMiss[id] >= oldest ? kinds[index(keys.lastMiss[id])] : MOVED;
  }

  private void add(byte kind, int id, int weight, long lifetime) {
    if (next - oldest == WINDOW) {
      emit(index(oldest++));
    }
    int at = index(next++);
    kinds[at] = kind;
    ids[at] = id;
    times[at] = now;
    weights[at] = weight;
    lifetimes[at] = lifetime;
  }

  private void emit(int at) {
    byte kind = kinds[at];
    if (kind == MOVED || (kind == NEW_LIFETIME && !rules.expires())) {
      return;
    }
    int id = ids[at];
    long time = times[at];
    int weight = !rules.weighted() ? 1 : weights[at] == UNKNOWN ? keys.weight(id) : weights[at];
    long lifetime =
        !rules.expiry().variable()
            ? rules.expiry().afterWrite()
            : lifetimes[at] == UNKNOWN ? keys.lifetime(id) : lifetimes[at];
    byte operation = operation(kind);
    sink.accept(id, time, operation, kind == HIT, weight, lifetime);
    if (operation == DELETE || kind == MISS || !rules.expires()) {
      return;
    }
    boolean isRead = operation == READ || operation == LOOKUP;
    long renewed =
        isRead && rules.expiry().variable() ? renewal.after(id, kind == HIT, lifetime) : UNKNOWN;
    if (rules.refreshAfter() != FOREVER && keys.refreshes(id, time, isRead, kind == HIT, rules)) {
      renewed = lifetime;
    }
    if (renewed != UNKNOWN) {
      sink.accept(id, time, RENEW, false, weight, renewed);
    }
  }

  private byte operation(byte kind) {
    return switch (kind) {
      case HIT -> evidence.missesLoad() ? READ : LOOKUP;
      case MISS -> evidence.storesAreHidden() ? READ : LOOKUP;
      case MISS_STILL_LOADING, MISS_LOADED -> READ;
      case PUT -> WRITE;
      case INVALIDATION -> DELETE;
      default -> RENEW;
    };
  }

  private static int index(long number) {
    return (int) number & (WINDOW - 1);
  }
}
