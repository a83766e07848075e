package io.rankcache.trace.internal.parse;

import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.trace.internal.keys.ParsedBatch;
import io.rankcache.trace.internal.keys.SizeEvidence;

/** The commands of key-value stores, as traces and tables spell them, and the rules they share. */
public final class StoreCommands {
  public static final Words READS = Words.of("get gets get_lease read r lookup head");

  /** Writes of a whole value, which give its size and lifetime. */
  public static final Words STORES =
      Words.of("set set_lease add replace cas put post write w insert update");

  /** Writes that change a value and keep its lifetime. */
  public static final Words CHANGES = Words.of("append prepend incr decr patch");

  public static final Words DELETES = Words.of("delete del remove invalidate purge ban");

  /** A larger TTL is a Unix time, as memcached allows, and is treated as no expiry. */
  private static final long LONGEST_SECONDS = 1_000_000_000;

  private StoreCommands() {}

  /** A TTL in seconds as a lifetime in microseconds: 0 never expires, and negative is unchanged. */
  public static long lifetime(long seconds) {
    return seconds < 0
        ? ParsedBatch.UNCHANGED
        : seconds == 0 || seconds > LONGEST_SECONDS ? RequestBatch.FOREVER : seconds * Times.SECOND;
  }

  /** The effect of the command named in the range, which is not a read. */
  public static Effect effect(byte[] line, int from, int to) {
    if (STORES.has(line, from, to)) {
      return Effect.STORE;
    }
    return CHANGES.has(line, from, to)
        ? Effect.CHANGE
        : DELETES.has(line, from, to) ? Effect.DELETE : Effect.NONE;
  }

  /** What a command that is not a read does to its key. */
  public enum Effect {
    STORE,
    CHANGE,
    DELETE,
    NONE;

    /** Reports the command as a write, as a delete, or as filtered. Only a store has a size. */
    public void report(
        byte[] key, int from, int to, long time, long size, long lifetime, Emitter out) {
      switch (this) {
        case STORE -> out.write(key, from, to, time, size, lifetime);
        case CHANGE -> out.write(key, from, to, time, SizeEvidence.NONE, ParsedBatch.UNCHANGED);
        case DELETE -> out.delete(key, from, to, time);
        case NONE -> {}
      }
      if (this == NONE || !out.appliesWrites()) {
        out.filtered(SourceCounts.Reason.OPERATION, 1);
      }
    }
  }
}
