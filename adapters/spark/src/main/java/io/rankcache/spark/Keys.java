package io.rankcache.spark;

import io.rankcache.spark.internal.rdd.ByteRdds;
import io.rankcache.spark.internal.rdd.Shuffles;
import io.rankcache.trace.internal.io.Encodings;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;

/** Finds the most requested keys, and counts the keys without their query strings. */
final class Keys {
  /** A key, the position of its first request or write, and its number of requests. */
  record KeyCount(String key, long origin, long requests) implements Serializable {}

  private record MostRequested(List<KeyCount> keys) implements Serializable {
    MostRequested plus(MostRequested other, int most) {
      return new MostRequested(
          Stream.concat(keys.stream(), other.keys.stream())
              .sorted(
                  Comparator.comparingLong(KeyCount::requests)
                      .reversed()
                      .thenComparingLong(KeyCount::origin))
              .limit(most)
              .toList());
    }
  }

  private Keys() {}

  /** The most requested keys, the earliest first on a tie. No other key reaches the driver. */
  static List<KeyCount> mostRequested(JavaRDD<LinkedBlock> trace, int most) {
    return ByteRdds.reduce(
            trace.map(linked -> mostRequested(linked, most)),
            MostRequested.class,
            (one, other) -> one.plus(other, most))
        .keys();
  }

  /** How many keys there would be if each ended before its first question mark. */
  static long withoutQueries(JavaRDD<LinkedBlock> trace, long objects) {
    return trace.flatMap(Keys::paths).distinct(Shuffles.tasksFor(trace, objects)).count();
  }

  private static MostRequested mostRequested(LinkedBlock linked, int most) {
    byte[][] keys = linked.block().keyBytes();
    return new MostRequested(
        newObjects(linked)
            .boxed()
            .sorted(Comparator.comparingLong(id -> -linked.counts()[id]))
            .limit(most)
            .map(
                id ->
                    new KeyCount(
                        Encodings.decode(keys[id], 0, keys[id].length),
                        linked.objectPositions()[id],
                        linked.counts()[id]))
            .toList());
  }

  /** Latin-1 gives each byte a character of its own, so keys that differ stay apart. */
  private static Iterator<String> paths(LinkedBlock linked) {
    byte[][] keys = linked.block().keyBytes();
    return newObjects(linked)
        .mapToObj(id -> new String(keys[id], StandardCharsets.ISO_8859_1).split("\\?", 2)[0])
        .iterator();
  }

  private static IntStream newObjects(LinkedBlock linked) {
    return IntStream.range(0, linked.block().keyCount()).filter(linked::isNewObject);
  }
}
