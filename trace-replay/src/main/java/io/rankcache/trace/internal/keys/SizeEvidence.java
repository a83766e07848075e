package io.rankcache.trace.internal.keys;

/**
 * What one request says of its object's size, packed in a {@code long} so that the larger of two is
 * the one to believe: the kind of evidence is in the high bits, and the size below it.
 */
public final class SizeEvidence {
  /** The request says nothing. */
  public static final long NONE = 0;

  /** The largest size: a byte short of 2 EiB. */
  public static final long MAX_SIZE = (1L << 61) - 1;

  private static final int KIND_SHIFT = 61;

  // The kinds of evidence, the weakest first: a range of the object, all of it as it was sent or
  // written, and its stated size.
  private static final long PARTIAL = 1;
  private static final long WHOLE = 2;
  private static final long EXACT = 3;

  private SizeEvidence() {}

  /** The object's own size; a negative one is none. */
  public static long exact(long size) {
    return pack(EXACT, size);
  }

  /** The size of a key and its value in a key-value trace. A read of 0 bytes is a miss: no size. */
  public static long entry(long keySize, long valueSize, boolean written) {
    return written
        ? pack(WHOLE, valueSize < 0 ? -1 : keySize + valueSize)
        : valueSize > 0 ? exact(keySize + valueSize) : NONE;
  }

  /** The bytes sent for a GET. Only status 200 (whole) and 206 (partial) give evidence. */
  public static long sent(int status, long size) {
    return size == 0
        ? NONE
        : status == 200 ? pack(WHOLE, size) : status == 206 ? pack(PARTIAL, size) : NONE;
  }

  /** The better of two pieces of evidence for one key. The order of merging does not matter. */
  public static long merge(long one, long other) {
    return Math.max(one, other);
  }

  /** The size in bytes that the evidence gives. */
  public static long size(long evidence) {
    return evidence & MAX_SIZE;
  }

  private static long pack(long kind, long size) {
    return size < 0 || size > MAX_SIZE ? NONE : kind << KIND_SHIFT | size;
  }
}
