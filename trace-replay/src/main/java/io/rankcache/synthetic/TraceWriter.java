package io.rankcache.synthetic;

import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.function.Supplier;

/** Writes requests in one format. */
abstract class TraceWriter {
  private static final long START_SECONDS = Instant.parse("2025-01-01T00:00:00Z").getEpochSecond();

  /** The last second that every format can hold, which is in the year 2106. */
  private static final long LAST_SECOND = 0xFFFF_FFFFL;

  static TraceWriter named(String format, Sizes sizes) {
    return switch (format.toLowerCase(Locale.ROOT)) {
      case "keys" -> new Keys(sizes);
      case "csv" -> new Csv(sizes);
      case "combined" -> new Combined(sizes);
      case "oraclegeneral" -> new OracleGeneralWriter(sizes);
      default ->
          throw new IllegalArgumentException(
              "cannot write the format '" + format + "'; use keys, csv, combined or oracleGeneral");
    };
  }

  /** Writes and flushes a whole trace. Each call of {@code start} gives the same arrivals anew. */
  void write(Supplier<Arrivals> start, long requests, ByteWriter out) throws IOException {
    Arrivals arrivals = start.get();
    for (long position = 0; position < requests; position++) {
      long key = arrivals.nextKey();
      writeRequest(key, arrivals.seconds(position), out);
    }
    out.flush();
  }

  abstract void writeRequest(long key, double seconds, ByteWriter out) throws IOException;

  static long epochSecond(double seconds) {
    if (!(seconds <= LAST_SECOND - START_SECONDS)) {
      throw new IllegalArgumentException(
          "the trace's times pass the year 2106; ask for fewer requests, or write keys alone");
    }
    return START_SECONDS + (long) seconds;
  }

  private static final class Keys extends TraceWriter {
    Keys(Sizes sizes) {
      if (sizes.wanted()) {
        throw new IllegalArgumentException(
            "the format 'keys' has no room for sizes; use csv, combined or oracleGeneral");
      }
    }

    @Override
    void writeRequest(long key, double seconds, ByteWriter out) throws IOException {
      out.decimal(key).text("\n");
    }
  }

  private static final class Csv extends TraceWriter {
    private final Sizes sizes;

    Csv(Sizes sizes) {
      this.sizes = sizes;
    }

    @Override
    void write(Supplier<Arrivals> start, long requests, ByteWriter out) throws IOException {
      super.write(start, requests, out.text(sizes.wanted() ? "time,key,size\n" : "time,key\n"));
    }

    @Override
    void writeRequest(long key, double seconds, ByteWriter out) throws IOException {
      out.decimal(epochSecond(seconds)).text(",").decimal(key);
      if (sizes.wanted()) {
        out.text(",").decimal(sizes.of(key));
      }
      out.text("\n");
    }
  }

  private static final class Combined extends TraceWriter {
    private static final DateTimeFormatter TIME =
        DateTimeFormatter.ofPattern("dd/MMM/yyyy:HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);

    private final Sizes sizes;

    private long second = -1;
    private String prefix = "";

    Combined(Sizes sizes) {
      this.sizes = sizes;
    }

    @Override
    void writeRequest(long key, double seconds, ByteWriter out) throws IOException {
      if (epochSecond(seconds) != second) {
        second = epochSecond(seconds);
        prefix = "192.0.2.1 - - [" + TIME.format(Instant.ofEpochSecond(second)) + "] \"GET /";
      }
      out.text(prefix).decimal(key).text(" HTTP/1.1\" 200 ").decimal(sizes.of(key));
      out.text(" \"-\" \"rankcache-synthetic\"\n");
    }
  }
}
