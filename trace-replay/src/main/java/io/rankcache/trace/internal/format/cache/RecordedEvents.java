package io.rankcache.trace.internal.format.cache;

import static io.rankcache.advisor.internal.events.CacheRules.UNKNOWN;
import static io.rankcache.predictor.internal.simulation.RequestBatch.FOREVER;

import io.rankcache.advisor.internal.events.CacheRules;
import io.rankcache.advisor.internal.events.RequestAssembler;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.keys.WordTable;
import io.rankcache.trace.internal.parse.Emitter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Turns one version 2 recording into requests, with the assembler that the advisor uses too. */
final class RecordedEvents {
  private final long flags;
  private final Emitter out;
  private final WordTable numbers = new WordTable();
  private final byte[] key = new byte[Recorded.KEY_DIGITS + Bytes.PAD];

  /** The cache's expire-after-write, expire-after-access and refresh-after-write settings. */
  private final long[] settings = {FOREVER, FOREVER, FOREVER};

  /** Made at the first event, by when the settings are known. */
  private @Nullable RequestAssembler assembler;

  private long[] hashes = new long[256];
  private int keys;
  private int weight = UNKNOWN;
  private long lifetime = UNKNOWN;

  RecordedEvents(long flags, Emitter out) {
    this.flags = flags;
    this.out = out;
  }

  void accept(int kind, long value, long time) {
    if (kind >= RecordLayout.EXPIRE_AFTER_WRITE && kind <= RecordLayout.REFRESH_AFTER_WRITE) {
      configure(kind - RecordLayout.EXPIRE_AFTER_WRITE, value);
    } else if (kind == RecordLayout.DETAIL) {
      weight = time < 0 || time > Integer.MAX_VALUE ? UNKNOWN : (int) time;
      lifetime = Math.max(UNKNOWN, value);
    } else if (kind < RecordLayout.MISS || kind > RecordLayout.LIFETIME_AFTER_HIT) {
      out.skipped();
    } else {
      event(kind, value, time);
      weight = UNKNOWN;
      lifetime = UNKNOWN;
    }
  }

  void finish() {
    if (assembler != null) {
      assembler.finish();
    }
  }

  private void configure(int setting, long value) {
    if (value < 0) {
      out.skipped();
    } else if (assembler == null) {
      settings[setting] = value;
    } else if (value != settings[setting]) {
      out.warn(
          "lifetime",
          "The cache's lifetime was changed while %s was recorded; a replay keeps the first."
              .formatted(out.counts().name()));
    }
  }

  private void event(int kind, long hash, long time) {
    RequestAssembler requests = assembler == null ? start() : assembler;
    requests.at(time);
    switch (kind) {
      case RecordLayout.HIT, RecordLayout.MISS ->
          requests.read(number(hash), kind == RecordLayout.HIT);
      case RecordLayout.STORE -> requests.store(number(hash), weight, lifetime);
      case RecordLayout.INVALIDATE -> requests.invalidate(number(hash));
      case RecordLayout.CLEAR -> requests.clear();
      case RecordLayout.SET_LIFETIME -> requests.setLifetime(number(hash), lifetime);
      default -> requests.lifetimeAfterHit(number(hash), lifetime);
    }
  }

  private RequestAssembler start() {
    boolean variable = (flags & RecordLayout.VARIABLE_EXPIRY) != 0;
    ExpirySettings expiry = new ExpirySettings(settings[0], settings[1], variable);
    out.recordedCache(expiry);
    assembler = new RequestAssembler(new CacheRules(isWeighted(), expiry, settings[2]), this::emit);
    return assembler;
  }

  private void emit(int id, long time, byte operation, boolean hit, int weighs, long lives) {
    if (out.isDone()) {
      return;
    }
    Recorded.spell(hashes[id], key);
    out.event(key, 0, Recorded.KEY_DIGITS, time, operation, isWeighted() ? weighs : -1, lives);
    if (operation == RequestBatch.READ || operation == RequestBatch.LOOKUP) {
      out.verdict(hit);
    }
  }

  private boolean isWeighted() {
    return (flags & RecordLayout.WEIGHTED) != 0;
  }

  private int number(long hash) {
    int id = numbers.idOf(hash, keys);
    if (id == keys) {
      hashes = keys < hashes.length ? hashes : Arrays.copyOf(hashes, keys + keys / 2);
      hashes[keys++] = hash;
    }
    return id;
  }
}
