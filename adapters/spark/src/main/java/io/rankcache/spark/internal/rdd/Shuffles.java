package io.rankcache.spark.internal.rdd;

import io.rankcache.predictor.internal.profile.Bins;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.ToIntFunction;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;
import scala.reflect.ClassTag;

/**
 * Sorts records of bytes across the cluster, by Spark's sort, which spills to disk. No two records
 * may have the same key: then a task that is run again sees the same records in the same order.
 */
public final class Shuffles {
  private static final long RECORDS_PER_TASK = 1 << 21;

  /** Chooses a record's task from its key. */
  public interface Route extends ToIntFunction<byte[]>, Serializable {}

  private Shuffles() {}

  /** Enough tasks to use every core, and to give each a modest share of so many records. */
  public static int tasksFor(JavaRDD<?> input, long records) {
    long tasks = Bins.divideUp(records, RECORDS_PER_TASK);
    return Math.toIntExact(Math.max(tasks, input.context().defaultParallelism()));
  }

  /** Sends each record to the task that the route names, where they arrive in order of key. */
  public static JavaRDD<Tuple2<byte[], byte[]>> routed(
      JavaRDD<Tuple2<byte[], byte[]>> records, int tasks, Route route) {
    return pairs(records)
        .repartitionAndSortWithinPartitions(new Router(tasks, route), new ByBytes())
        .map(record -> record);
  }

  /** Puts all the records in order of key, in tasks of about equal length. */
  public static JavaRDD<Tuple2<byte[], byte[]>> sorted(
      JavaRDD<Tuple2<byte[], byte[]>> records, int tasks) {
    return pairs(records).sortByKey(new ByBytes(), true, tasks).map(record -> record);
  }

  /** With byte-array class tags, Spark writes each key and value as just a length and bytes. */
  private static JavaPairRDD<byte[], byte[]> pairs(JavaRDD<Tuple2<byte[], byte[]>> records) {
    ClassTag<byte[]> bytes = ClassTag.apply(byte[].class);
    return JavaPairRDD.fromRDD(records.rdd(), bytes, bytes);
  }

  private static final class ByBytes implements Comparator<byte[]>, Serializable {
    private static final long serialVersionUID = 1;

    @Override
    public int compare(byte[] one, byte[] other) {
      return Arrays.compareUnsigned(one, other);
    }
  }

  private static final class Router extends Partitioner {
    private static final long serialVersionUID = 1;

    private final int tasks;
    private final Route route;

    Router(int tasks, Route route) {
      this.tasks = tasks;
      this.route = route;
    }

    @Override
    public int numPartitions() {
      return tasks;
    }

    @Override
    public int getPartition(Object key) {
      return route.applyAsInt((byte[]) key);
    }
  }
}
