package io.rankcache.spark;

import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;

/** Small seeded logs. */
final class Invented {
  private Invented() {}

  /** A skewed choice below the bound. */
  static int key(Random random, int bound) {
    return (int) Math.pow(bound, random.nextDouble());
  }

  /**
   * An access log of under seven hours, with what makes a read in parts hard: objects whose size
   * comes late or never, filtered and broken lines, queries, and times that step back.
   */
  static List<String> accessLog(int lines) {
    Random random = new Random(1);
    return IntStream.range(0, lines)
        .mapToObj(
            line -> {
              if (line % 2_500 == 2_499) {
                return "a line cut short";
              }
              int key = key(random, 900);
              int second = line + random.nextInt(3);
              int status = key % 7 == 0 ? 304 : List.of(200, 206, 304, 404).get(random.nextInt(4));
              return String.format(
                  Locale.ROOT,
                  "192.0.2.1 - - [01/Mar/2026:%02d:%02d:%02d +0000] \"%s /café/%d%s HTTP/1.1\" %d %d \"-\" \"-\"",
                  second / 3600,
                  second / 60 % 60,
                  second % 60,
                  random.nextInt(20) == 0 ? "POST" : "GET",
                  key,
                  random.nextInt(8) == 0 ? "?v=" + line : "",
                  status,
                  status == 200 ? 9_000L * (1 + key % 11) : status == 206 ? 100 : 0);
            })
        .toList();
  }
}
