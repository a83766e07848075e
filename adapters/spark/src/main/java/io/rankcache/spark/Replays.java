package io.rankcache.spark;

import io.rankcache.predictor.Profile;
import io.rankcache.replay.internal.Cluster;
import io.rankcache.spark.internal.rdd.ByteRdds;
import io.rankcache.spark.internal.rdd.Shuffles;
import io.rankcache.trace.internal.ReadCounts;
import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Tuple2;

/**
 * Spreads a study's caches over tasks. One replay is sequential, so every task takes the whole
 * trace, without its keys: it is written to a shuffle once, and each task reads that.
 */
final class Replays implements Cluster {
  private final JavaRDD<LinkedBlock> trace;
  private final ReadCounts counts;
  private final Profile profile;

  // Kept so that a second study reuses the shuffle's output. Times are sent only if needed.
  private final JavaRDD<byte[]> timed;
  private final JavaRDD<byte[]> untimed;

  /** The number of distinct keys without query strings, or 0 until it is first needed. */
  private long paths;

  Replays(JavaRDD<LinkedBlock> trace, ReadCounts counts, Profile profile, ObjectSizes sizes) {
    this.trace = trace;
    this.counts = counts;
    this.profile = profile;
    timed = inOne(trace.map(linked -> ReplayFeed.pack(linked, sizes, true)));
    untimed = inOne(trace.map(linked -> ReplayFeed.pack(linked, sizes, false)));
  }

  @Override
  public ReadCounts counts() {
    return counts;
  }

  @Override
  public Profile profile() {
    return profile;
  }

  @Override
  public long paths() {
    if (paths == 0) {
      paths = Keys.withoutQueries(trace, counts.objects());
    }
    return paths;
  }

  @Override
  public <R extends Serializable> List<R> run(Task<R> task, Class<R> type) {
    ReplayFeed.requireRoom(counts.objects());
    JavaRDD<byte[]> whole = task.needsTimes() ? timed : untimed;
    JavaSparkContext spark = JavaSparkContext.fromSparkContext(whole.context());
    int shares = Math.min(task.mostShares(), spark.defaultParallelism());

    boolean withSizes = counts.sizes().known();
    JavaRDD<R> parts =
        spark
            .parallelize(Collections.nCopies(shares, 0), shares)
            .cartesian(whole)
            .values()
            .mapPartitionsWithIndex(
                (share, blocks) -> {
                  Cluster.Feed feed = new ReplayFeed(blocks, withSizes);
                  Runnable heartbeat = TaskContext.get()::killTaskIfInterrupted;
                  return List.of(task.run(share, shares, feed, heartbeat)).iterator();
                },
                false);
    return ByteRdds.collect(parts, type);
  }

  private static JavaRDD<byte[]> inOne(JavaRDD<Tuple2<byte[], byte[]>> blocks) {
    return Shuffles.routed(blocks, 1, start -> 0).map(Tuple2::_2);
  }
}
