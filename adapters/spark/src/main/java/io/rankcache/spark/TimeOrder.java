package io.rankcache.spark;

import io.rankcache.spark.Blocks.PositionedBlock;
import io.rankcache.spark.internal.rdd.Packer;
import io.rankcache.spark.internal.rdd.Shuffles;
import io.rankcache.spark.internal.rdd.Unpacker;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import java.util.Iterator;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Sorts a trace by time, or by its order for a merge if it has one. Ties keep the order they had.
 */
final class TimeOrder {
  private TimeOrder() {}

  static Blocks of(Blocks trace) {
    JavaRDD<Tuple2<byte[], byte[]>> events = trace.positioned().flatMap(TimeOrder::events);
    return new Blocks(
        Shuffles.sorted(events, Shuffles.tasksFor(events, trace.events()))
            .mapPartitions(
                sorted ->
                    RowConverter.blocks("", ReadOptions.defaults(), sorted, TimeOrder::feed)));
  }

  private static Iterator<Tuple2<byte[], byte[]>> events(PositionedBlock positioned) {
    RequestBlock block = positioned.block();
    long[] times = block.times();
    if (times == null) {
      throw new TraceException(
          "a stretch of the input has no times, so it cannot be put in time order; name the time column, or keep the order given");
    }
    long[] order = Objects.requireNonNullElse(block.mergeOrder(), times);
    byte[][] keys = block.keyBytes();
    Supplier<EventDetail> details = EventDetail.reader(block.details());
    Packer packer = new Packer();
    return IntStream.range(0, block.events())
        .mapToObj(
            i -> {
              int id = block.ids()[i];
              return new Tuple2<>(
                  packer.sortable(order[i]).sortable(positioned.start() + i).take(),
                  details
                      .get()
                      .pack(packer)
                      .text(keys[id])
                      .number(order[i] - times[i])
                      .evidence(block.evidence()[id])
                      .take());
            })
        .iterator();
  }

  private static void feed(Tuple2<byte[], byte[]> event, RowConverter converter) {
    Unpacker value = new Unpacker(event._2());
    EventDetail detail = EventDetail.unpack(value);
    byte[] key = value.text();
    long time = new Unpacker(event._1()).sortable() - value.number();
    converter.event(key, time, value.evidence(), detail);
  }
}
