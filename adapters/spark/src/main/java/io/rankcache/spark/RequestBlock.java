package io.rankcache.spark;

import io.rankcache.spark.internal.rdd.Unpacker;
import io.rankcache.trace.internal.parse.SourceCounts;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive events, few enough for a task to hold: requests, and any writes and deletes among
 * them. Its keys are numbered for this block alone, in order of first appearance.
 *
 * @param ids each event's key
 * @param requests how many of the events are requests
 * @param times each event's time in microseconds, or null if there are none
 * @param mergeOrder each event's place by its {@link MergeClock}, or null if no merge is to come
 * @param details each event's packed {@link EventDetail}, or nothing if all are plain reads
 * @param keys the keys in order, each as a packed text
 * @param evidence for each key, its best {@code SizeEvidence} within this block
 * @param ended what was counted in each source that ended since the block before
 */
@SuppressWarnings("ArrayRecordComponent") // Columns of primitives, never compared.
record RequestBlock(
    int[] ids,
    int requests,
    long @Nullable [] times,
    long @Nullable [] mergeOrder,
    byte[] details,
    byte[] keys,
    long[] evidence,
    List<SourceCounts> ended)
    implements Serializable {

  int events() {
    return ids.length;
  }

  int keyCount() {
    return evidence.length;
  }

  byte[][] keyBytes() {
    Unpacker packed = new Unpacker(keys);
    byte[][] unpacked = new byte[keyCount()][];
    Arrays.setAll(unpacked, id -> packed.text());
    return unpacked;
  }

  long checksum() {
    return Arrays.deepHashCode(new Object[] {ids, times, mergeOrder, details, keys, evidence});
  }
}
