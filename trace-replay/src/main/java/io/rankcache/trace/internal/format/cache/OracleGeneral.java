package io.rankcache.trace.internal.format.cache;

import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.keys.SizeEvidence;
import io.rankcache.trace.internal.parse.BinaryFormat;
import io.rankcache.trace.internal.parse.Emitter;

/** libCacheSim's records: u32 seconds, u64 id, u32 size and i64 next position, little-endian. */
public final class OracleGeneral implements BinaryFormat {
  private static final int RECORD = 24;

  @Override
  public String name() {
    return "oracleGeneral";
  }

  @Override
  public int recordSize() {
    return RECORD;
  }

  /**
   * The format has no signature, so this checks that each record's position of the next request is
   * plausible. The bound of 2^35 rules out UTF-32 text, where two characters exceed it.
   */
  @Override
  public boolean recognises(String fileName, byte[] head, int length) {
    boolean named = fileName.contains("oraclegeneral");
    boolean blank = true;
    for (int at = 0; at + RECORD <= length; at += RECORD) {
      long next = Bytes.word(head, at + 16);
      boolean never = next == -1 || next == Long.MAX_VALUE || (named && (next == 0 || next == -2));
      if (!never && (next <= (named ? 0 : at / RECORD) || next >= 1L << (named ? 40 : 35))) {
        return false;
      }
      long first = Bytes.word(head, at);
      blank &= first == next && Bytes.word(head, at + 8) == next;
    }
    return !blank || (named && length > 0 && length < RECORD);
  }

  @Override
  public void parse(byte[] records, int from, int to, Emitter out) {
    for (int at = from; at < to; at += RECORD) {
      long time = Bytes.word(records, at, 4) * 1_000_000;
      out.request(
          Bytes.word(records, at + 4), time, SizeEvidence.exact(Bytes.word(records, at + 12, 4)));
    }
  }
}
