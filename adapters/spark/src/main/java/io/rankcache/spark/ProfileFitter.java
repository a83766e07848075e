package io.rankcache.spark;

import io.rankcache.predictor.ProfileTables;
import io.rankcache.predictor.internal.profile.SummaryBuilder;
import io.rankcache.spark.internal.rdd.ByteRdds;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;

/** Summarizes each block on its executor, and merges the summaries, whose size is bounded. */
final class ProfileFitter {
  private ProfileFitter() {}

  static ProfileTables summarize(JavaRDD<LinkedBlock> trace, long requests, ObjectSizes sizes) {
    JavaRDD<SummaryBuilder> summaries =
        trace.mapPartitions(
            blocks -> {
              SummaryBuilder summary = new SummaryBuilder(requests, sizes.known());
              blocks.forEachRemaining(linked -> add(linked, sizes, summary));
              return List.of(summary).iterator();
            });
    return ByteRdds.reduce(summaries, SummaryBuilder.class, SummaryBuilder::merge).summary();
  }

  private static void add(LinkedBlock linked, ObjectSizes sizes, SummaryBuilder summary) {
    RequestBlock block = linked.block();
    for (int id = 0; id < block.keyCount(); id++) {
      if (linked.counts()[id] > 0) {
        summary.object(linked.counts()[id], sizes.of(linked.evidence()[id]));
      }
    }
    long[] lastGaps = linked.previousGaps().clone();
    int[] last = new int[block.keyCount()];
    Arrays.fill(last, -1);
    Supplier<EventDetail> details = EventDetail.reader(block.details());
    int request = 0;
    for (int id : block.ids()) {
      if (details.get().isRequest()) {
        long gap = last[id] < 0 ? linked.gaps()[id] : request - last[id];
        summary.request(
            linked.requestsBefore() + request, gap, lastGaps[id], sizes.of(linked.evidence()[id]));
        lastGaps[id] = gap;
        last[id] = request++;
      }
    }
  }
}
