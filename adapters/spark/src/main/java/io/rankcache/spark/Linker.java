package io.rankcache.spark;

import io.rankcache.predictor.internal.profile.Bins;
import io.rankcache.spark.Blocks.PositionedBlock;
import io.rankcache.spark.internal.rdd.LazyIterator;
import io.rankcache.spark.internal.rdd.Packer;
import io.rankcache.spark.internal.rdd.Shuffles;
import io.rankcache.spark.internal.rdd.Unpacker;
import io.rankcache.trace.internal.keys.SizeEvidence;
import java.util.Arrays;
import java.util.Iterator;
import java.util.PrimitiveIterator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Adds to each block its keys' reuse gaps, counts and sizes over the whole trace, in two shuffles.
 *
 * <p>Gaps within a block are found where the block lies, so requests never move. Each block sends
 * one <em>sighting</em> of each of its keys: where it first and last appears, its last gap, its
 * count and its size. Sightings are sorted by key and position. A walk along one key's sightings
 * finds the gaps that span blocks, and sends a <em>reply</em> to each. Replies are sorted by
 * position, which is the order in which each block numbered its keys.
 *
 * <p>So a key costs one record for each block that it is in, however many requests it has.
 */
final class Linker {
  private Linker() {}

  static JavaRDD<LinkedBlock> link(Blocks trace) {
    JavaRDD<PositionedBlock> blocks = trace.positioned();
    int tasks = Shuffles.tasksFor(blocks, trace.sightings());
    JavaRDD<Tuple2<byte[], byte[]>> replies =
        Shuffles.routed(blocks.flatMap(Linker::sightings), tasks, key -> taskOf(key, tasks))
            .mapPartitions(sightings -> new LazyIterator<>(new Replies(sightings)));
    return blocks.zipPartitions(
        Shuffles.routed(replies, blocks.getNumPartitions(), trace.byPosition()),
        (positioned, sorted) ->
            new LazyIterator<>(
                () -> positioned.hasNext() ? join(positioned.next(), sorted) : null));
  }

  private static int taskOf(byte[] sightingKey, int tasks) {
    int length = sightingKey.length - Long.BYTES;
    return Math.floorMod(MurmurHash3.hash32x86(sightingKey, 0, length, 0), tasks);
  }

  private static Iterator<Tuple2<byte[], byte[]>> sightings(PositionedBlock positioned) {
    RequestBlock block = positioned.block();
    Sighting[] sightings = new Sighting[block.keyCount()];
    Supplier<EventDetail> details = EventDetail.reader(block.details());
    long request = positioned.requestsBefore();
    for (int i = 0; i < block.events(); i++) {
      int id = block.ids()[i];
      if (sightings[id] == null) {
        sightings[id] = new Sighting(positioned.start() + i, block.evidence()[id]);
      }
      EventDetail detail = details.get();
      if (detail.makesObject()) {
        sightings[id].makeObject(positioned.start() + i);
      }
      if (detail.isRequest()) {
        sightings[id].request(request++);
      }
    }
    byte[][] keys = block.keyBytes();
    Packer packer = new Packer();
    return IntStream.range(0, keys.length)
        .mapToObj(
            id ->
                new Tuple2<>(
                    packer.text(keys[id]).sortable(sightings[id].position).take(),
                    sightings[id].pack(packer)))
        .iterator();
  }

  /** What one block holds of one key. Requests are numbered through the whole trace. */
  private static final class Sighting {
    /** The position of the key's first event in the block. */
    final long position;

    final long evidence;
    long objectPosition = -1;
    long count;
    long firstRequest;
    long lastRequest;
    long lastGapOctave;

    Sighting(long position, long evidence) {
      this.position = position;
      this.evidence = evidence;
    }

    void makeObject(long at) {
      objectPosition = objectPosition < 0 ? at : objectPosition;
    }

    void request(long number) {
      if (count++ == 0) {
        firstRequest = number;
      } else {
        lastGapOctave = Bins.octave(number - lastRequest);
      }
      lastRequest = number;
    }

    /** Packs differences from the position, which take a byte each in a trace of reads alone. */
    byte[] pack(Packer packer) {
      packer
          .evidence(evidence)
          .number(objectPosition < 0 ? 0 : objectPosition - position + 1)
          .number(count);
      if (count > 0) {
        packer
            .signed(position - firstRequest)
            .number(lastRequest - firstRequest)
            .number(lastGapOctave);
      }
      return packer.take();
    }

    static Sighting unpack(Tuple2<byte[], byte[]> record) {
      Unpacker key = new Unpacker(record._1());
      key.text();
      Unpacker value = new Unpacker(record._2());
      Sighting sighting = new Sighting(key.sortable(), value.evidence());
      long objectOffset = value.number();
      sighting.objectPosition = objectOffset == 0 ? -1 : sighting.position + objectOffset - 1;
      sighting.count = value.number();
      if (sighting.count > 0) {
        sighting.firstRequest = sighting.position - value.signed();
        sighting.lastRequest = sighting.firstRequest + value.number();
        sighting.lastGapOctave = value.number();
      }
      return sighting;
    }
  }

  private static LinkedBlock join(
      PositionedBlock positioned, Iterator<Tuple2<byte[], byte[]>> replies) {
    int keys = positioned.block().keyCount();
    LinkedBlock linked =
        new LinkedBlock(
            positioned.start(),
            positioned.requestsBefore(),
            positioned.block(),
            new long[keys],
            new long[keys],
            new long[keys],
            new long[keys],
            new long[keys],
            new long[keys]);
    for (int id = 0; id < keys; id++) {
      if (!replies.hasNext()) {
        throw Blocks.changed();
      }
      Tuple2<byte[], byte[]> reply = replies.next();
      Unpacker value = new Unpacker(reply._2());
      linked.origins()[id] = new Unpacker(reply._1()).sortable() - value.number();
      linked.gaps()[id] = value.number();
      linked.previousGaps()[id] = (1L << value.number()) >>> 1;
      linked.counts()[id] = value.number();
      long objectOffset = value.number();
      linked.objectPositions()[id] =
          objectOffset == 0 ? -1 : linked.origins()[id] + objectOffset - 1;
      linked.evidence()[id] = value.evidence();
    }
    return linked;
  }

  /**
   * Turns sorted sightings into replies. A key's size and count are known only after its last, so
   * its replies wait until then, at 24 bytes each.
   */
  private static final class Replies implements Supplier<@Nullable Tuple2<byte[], byte[]>> {
    private final LazyIterator<Tuple2<byte[], byte[]>> sightings;
    private final Packer packer = new Packer();

    /** For each reply to come: the position, its gap, and the octave of the gap before. */
    private PrimitiveIterator.OfLong waiting = LongStream.empty().iterator();

    private long origin;
    private long objectPosition;
    private long count;
    private long evidence;

    Replies(Iterator<Tuple2<byte[], byte[]>> sorted) {
      sightings = new LazyIterator<>(() -> sorted.hasNext() ? sorted.next() : null);
    }

    @Override
    public @Nullable Tuple2<byte[], byte[]> get() {
      if (!waiting.hasNext()) {
        if (!sightings.hasNext()) {
          return null;
        }
        walkNextKey();
      }
      long position = waiting.nextLong();
      return new Tuple2<>(
          packer.sortable(position).take(),
          packer
              .number(position - origin)
              .number(waiting.nextLong())
              .number(waiting.nextLong())
              .number(position == origin ? count : 0)
              .number(position == origin && objectPosition >= 0 ? objectPosition - origin + 1 : 0)
              .evidence(evidence)
              .take());
    }

    private void walkNextKey() {
      LongStream.Builder replies = LongStream.builder();
      origin = -1;
      objectPosition = -1;
      count = 0;
      evidence = SizeEvidence.NONE;
      long lastRequest = 0;
      long lastOctave = 0;
      Tuple2<byte[], byte[]> record;
      do {
        record = sightings.next();
        Sighting sighting = Sighting.unpack(record);
        origin = origin < 0 ? sighting.position : origin;
        objectPosition = objectPosition < 0 ? sighting.objectPosition : objectPosition;
        long gap = count == 0 || sighting.count == 0 ? 0 : sighting.firstRequest - lastRequest;
        replies.add(sighting.position).add(gap).add(lastOctave);
        if (sighting.count > 0) {
          lastRequest = sighting.lastRequest;
          lastOctave = sighting.count == 1 ? Bins.octave(gap) : sighting.lastGapOctave;
        }
        count += sighting.count;
        evidence = SizeEvidence.merge(evidence, sighting.evidence);
      } while (sameKey(record, sightings.peek()));
      waiting = replies.build().iterator();
    }

    private static boolean sameKey(
        Tuple2<byte[], byte[]> sighting, @Nullable Tuple2<byte[], byte[]> next) {
      byte[] key = sighting._1();
      return next != null
          && Arrays.equals(
              key, 0, key.length - Long.BYTES, next._1(), 0, next._1().length - Long.BYTES);
    }
  }
}
