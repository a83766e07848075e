package io.rankcache.trace.internal.format.cache;

import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.io.Signatures;
import io.rankcache.trace.internal.keys.SizeEvidence;
import io.rankcache.trace.internal.parse.BinaryFormat;
import io.rankcache.trace.internal.parse.Emitter;
import java.util.List;

/** The cache2k and Scarab traces of Caffeine's simulator: signed big-endian keys and no more. */
public final class BigEndianKeys implements BinaryFormat {
  private static final int LONGEST = "-9223372036854775808".length();

  private final String name;
  private final int size;
  private final List<String> fileNames;
  private final byte[] spelling = new byte[LONGEST + Bytes.PAD];

  private BigEndianKeys(String name, int size, String... fileNames) {
    this.name = name;
    this.size = size;
    this.fileNames = List.of(fileNames);
  }

  public static BinaryFormat cache2k() {
    return new BigEndianKeys(
        "cache2k", 4, "cache2k", ".trc.bin", "web07.tr", "web12.tr", "orm-busy.tr", "orm-night.tr");
  }

  public static BinaryFormat scarab() {
    return new BigEndianKeys("scarab", 8, "scarab");
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int recordSize() {
    return size;
  }

  /** Any bytes are valid records, so only the file name can identify the format. */
  @Override
  public boolean recognises(String fileName, byte[] head, int length) {
    for (String part : fileNames) {
      if (fileName.contains(part)) {
        return !Signatures.isText(head, length) && !hasByteOrderMark(head, length);
      }
    }
    return false;
  }

  private static boolean hasByteOrderMark(byte[] head, int length) {
    return Bytes.startsWith(head, 0, length, "\377\376")
        || Bytes.startsWith(head, 0, length, "\376\377");
  }

  @Override
  public void parse(byte[] records, int from, int to, Emitter out) {
    for (int at = from; at < to; at += size) {
      long key = Long.reverseBytes(Bytes.word(records, at)) >> (64 - 8 * size);
      if (key >= 0) {
        out.request(key, Emitter.NO_TIME, SizeEvidence.NONE);
      } else {
        out.request(spelling, spellNegative(key), LONGEST, Emitter.NO_TIME, SizeEvidence.NONE);
      }
    }
  }

  private int spellNegative(long key) {
    int start = LONGEST;
    for (long rest = key; rest != 0; rest /= 10) {
      spelling[--start] = (byte) ('0' - rest % 10);
    }
    spelling[--start] = '-';
    return start;
  }
}
