package io.rankcache.spark;

import io.rankcache.spark.internal.rdd.ByteRdds;
import io.rankcache.spark.internal.rdd.LazyIterator;
import io.rankcache.spark.internal.rdd.PersistedRdd;
import io.rankcache.spark.internal.rdd.Shuffles;
import io.rankcache.spark.internal.rdd.Unpacker;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.parse.SourceCounts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * A trace as blocks on the executors, in order of partition. Making it reads the source once, to
 * count each partition's events, and so every event has a position.
 */
final class Blocks implements AutoCloseable {

  /** A block, and the numbers of events and of requests that come before it in the trace. */
  record PositionedBlock(long start, long requestsBefore, RequestBlock block)
      implements Serializable {}

  private record PartitionCounts(
      long events, long requests, long sightings, long checksum, List<SourceCounts> tallies)
      implements Serializable {}

  private final PersistedRdd<RequestBlock> stored;
  private final List<PartitionCounts> partitions;
  private final long[] starts;
  private final long[] requestsBefore;

  Blocks(JavaRDD<RequestBlock> source) {
    stored = new PersistedRdd<>(source, RequestBlock.class);
    try {
      partitions =
          ByteRdds.collect(
              stored.values().mapPartitions(blocks -> List.of(counts(blocks)).iterator()),
              PartitionCounts.class);
    } catch (Throwable e) {
      stored.close();
      throw e;
    }
    starts = new long[partitions.size() + 1];
    requestsBefore = new long[starts.length];
    for (int i = 0; i < partitions.size(); i++) {
      starts[i + 1] = starts[i] + partitions.get(i).events();
      requestsBefore[i + 1] = requestsBefore[i] + partitions.get(i).requests();
    }
  }

  long events() {
    return starts[partitions.size()];
  }

  long requests() {
    return requestsBefore[partitions.size()];
  }

  /** The distinct keys of each block, added up. */
  long sightings() {
    return partitions.stream().mapToLong(PartitionCounts::sightings).sum();
  }

  /** The line and request counts of each file range or partition that was read, in order. */
  List<SourceCounts> tallies() {
    return partitions.stream().flatMap(counts -> counts.tallies().stream()).toList();
  }

  /** The blocks that have events. */
  JavaRDD<PositionedBlock> positioned() {
    long[] before = requestsBefore;
    long[] from = starts;
    long[] checksums = partitions.stream().mapToLong(PartitionCounts::checksum).toArray();
    return stored
        .values()
        .mapPartitionsWithIndex(
            (index, blocks) ->
                new LazyIterator<>(
                    new PositionCounter(blocks, from[index], before[index], checksums[index])),
            false);
  }

  /** Sends a record whose key starts with a sortable position to the partition that holds it. */
  Shuffles.Route byPosition() {
    long[] from = starts;
    return key -> partitionOf(from, new Unpacker(key).sortable());
  }

  @Override
  public void close() {
    stored.close();
  }

  /** The error for a lost partition that differs when it is read again. */
  static TraceException changed() {
    return new TraceException(
        "the input changed while the job ran; give files that stay as they are, or a Dataset whose rows keep their order");
  }

  /** Finds the last partition that starts at or before the position, skipping empty ones. */
  private static int partitionOf(long[] starts, long position) {
    int low = 0;
    int high = starts.length - 1;
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (starts[middle] <= position) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static PartitionCounts counts(Iterator<RequestBlock> blocks) {
    long events = 0;
    long requests = 0;
    long sightings = 0;
    long checksum = 0;
    List<SourceCounts> tallies = new ArrayList<>();
    while (blocks.hasNext()) {
      RequestBlock block = blocks.next();
      requests += block.requests();
      events += block.events();
      sightings += block.keyCount();
      checksum = checksum(checksum, block);
      tallies.addAll(block.ended());
    }
    return new PartitionCounts(events, requests, sightings, checksum, tallies);
  }

  private static long checksum(long before, RequestBlock block) {
    return before * 0x9E3779B97F4A7C15L + block.checksum();
  }

  /** Gives blocks their positions, and fails if the partition's checksum has changed. */
  private static final class PositionCounter implements Supplier<@Nullable PositionedBlock> {
    private final Iterator<RequestBlock> blocks;
    private final long expected;

    private long position;
    private long requests;
    private long checksum;

    PositionCounter(Iterator<RequestBlock> blocks, long start, long requestsBefore, long expected) {
      this.blocks = blocks;
      this.position = start;
      this.requests = requestsBefore;
      this.expected = expected;
    }

    @Override
    public @Nullable PositionedBlock get() {
      while (blocks.hasNext()) {
        RequestBlock block = blocks.next();
        checksum = checksum(checksum, block);
        if (block.events() > 0) {
          PositionedBlock positioned = new PositionedBlock(position, requests, block);
          position += block.events();
          requests += block.requests();
          return positioned;
        }
      }
      if (checksum != expected) {
        throw changed();
      }
      return null;
    }
  }
}
