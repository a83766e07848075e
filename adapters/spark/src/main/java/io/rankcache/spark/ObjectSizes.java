package io.rankcache.spark;

import io.rankcache.predictor.internal.profile.Bins;
import io.rankcache.spark.internal.rdd.ByteRdds;
import io.rankcache.trace.internal.keys.SizeEvidence;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.spark.api.java.JavaRDD;

/**
 * Decides each object's size from what was logged for it, as a read on one machine does.
 *
 * @param objects how many there are, those that are only written included
 * @param known whether any object has a size above 0
 * @param guessed how many objects have no logged size; 0 if no size is known
 * @param median the size given to objects without one: the lower median of the logged sizes
 */
record ObjectSizes(long objects, boolean known, long guessed, long median) implements Serializable {
  private static final int DIGIT_BITS = 14;

  private record SizeCounts(long sized, long unsized, long largest) implements Serializable {
    SizeCounts plus(SizeCounts other) {
      return new SizeCounts(
          sized + other.sized, unsized + other.unsized, Math.max(largest, other.largest));
    }
  }

  static ObjectSizes settle(JavaRDD<LinkedBlock> trace) {
    SizeCounts counts =
        ByteRdds.reduce(
            trace.mapPartitions(blocks -> List.of(counts(blocks)).iterator()),
            SizeCounts.class,
            SizeCounts::plus);
    long objects = counts.sized() + counts.unsized();
    if (counts.largest() == 0) {
      return new ObjectSizes(objects, false, 0, 0);
    }
    return new ObjectSizes(
        objects, true, counts.unsized(), counts.unsized() == 0 ? 0 : lowerMedian(trace, counts));
  }

  long of(long evidence) {
    return evidence == SizeEvidence.NONE ? median : SizeEvidence.size(evidence);
  }

  private static SizeCounts counts(Iterator<LinkedBlock> blocks) {
    long[] kinds = new long[2];
    long[] largest = {0};
    forEachObject(
        blocks,
        evidence -> {
          kinds[evidence == SizeEvidence.NONE ? 1 : 0]++;
          largest[0] = Math.max(largest[0], SizeEvidence.size(evidence));
        });
    return new SizeCounts(kinds[0], kinds[1], largest[0]);
  }

  /** Finds the exact median by radix selection, 14 bits in each pass, with no shuffle. */
  private static long lowerMedian(JavaRDD<LinkedBlock> trace, SizeCounts counts) {
    long rank = (counts.sized() - 1) / 2;
    long leading = 0;
    for (int place = (Bins.octave(counts.largest()) - 1) / DIGIT_BITS; place >= 0; place--) {
      long[] objects = countDigits(trace, leading, place * DIGIT_BITS);
      int digit = 0;
      while (rank >= objects[digit]) {
        rank -= objects[digit++];
      }
      leading = leading << DIGIT_BITS | digit;
    }
    return leading;
  }

  /** Among the sizes that start with the leading digits, how many have each digit next. */
  private static long[] countDigits(JavaRDD<LinkedBlock> trace, long leading, int shift) {
    JavaRDD<long[]> counts =
        trace.mapPartitions(
            blocks -> {
              long[] objects = new long[1 << DIGIT_BITS];
              forEachObject(
                  blocks,
                  evidence -> {
                    long digits = SizeEvidence.size(evidence) >>> shift;
                    if (evidence != SizeEvidence.NONE && digits >>> DIGIT_BITS == leading) {
                      objects[(int) (digits % objects.length)]++;
                    }
                  });
              return List.of(objects).iterator();
            });
    return ByteRdds.reduce(
        counts,
        long[].class,
        (sums, more) -> {
          Arrays.setAll(sums, digit -> sums[digit] + more[digit]);
          return sums;
        });
  }

  private static void forEachObject(Iterator<LinkedBlock> blocks, LongConsumer evidence) {
    blocks.forEachRemaining(
        linked -> {
          for (int id = 0; id < linked.block().keyCount(); id++) {
            if (linked.isNewObject(id)) {
              evidence.accept(linked.evidence()[id]);
            }
          }
        });
  }
}
