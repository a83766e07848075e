package io.rankcache.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** Builds and reads small traces for the tests. */
final class Traces {
  static final ReadOptions DEFAULTS = ReadOptions.defaults();
  static final List<String> COMPRESSIONS = List.of("gzip", "zstd", "xz", "bzip2");

  /** 2025-03-03T10:00:00Z, when the samples begin. */
  static final long START = 1_740_996_000_000_000L;

  /** Everything that a read gave. */
  record Read(Workload workload, List<Integer> ids, List<Long> times) {
    List<String> keys() {
      return ids.stream().map(workload::keyText).toList();
    }

    /** All that must not depend on how a file was saved. */
    List<Object> essence() {
      return List.of(
          keys(),
          times,
          workload.hasSizes() ? Arrays.toString(workload.sizes()) : "",
          workload.filtered(),
          workload.skipped(),
          workload.realHits());
    }
  }

  private Traces() {}

  static Read read(ReadOptions options, TraceSource... sources) {
    List<Integer> ids = new ArrayList<>();
    List<Long> times = new ArrayList<>();
    Workload workload =
        TraceReader.read(
            List.of(sources),
            options.withTimes(true),
            (batch, micros, count) -> {
              for (int i = 0; i < count; i++) {
                ids.add(batch[i]);
                if (micros != null) {
                  times.add(micros[i]);
                }
              }
            });
    return new Read(workload, ids, times);
  }

  static Read read(byte[] bytes) {
    return read(DEFAULTS, source("trace", bytes));
  }

  static Read read(String text) {
    return read(DEFAULTS, text);
  }

  static Read read(ReadOptions options, String text) {
    return read(options, source("trace", text));
  }

  static TraceSource source(String name, String text) {
    return source(name, text.getBytes(UTF_8));
  }

  static TraceSource source(String name, byte[] bytes) {
    return TraceSource.of(name, new ByteArrayInputStream(bytes));
  }

  /** Like a slow pipe: a few bytes at a time, and never any said to be available. */
  static TraceSource trickle(byte[] bytes) {
    return TraceSource.of(
        "pipe",
        new ByteArrayInputStream(bytes) {
          @Override
          public synchronized int read(byte[] into, int from, int length) {
            return super.read(into, from, Math.min(length, 7));
          }

          @Override
          public synchronized int available() {
            return 0;
          }
        });
  }

  static String line(String request, int status, String size) {
    return "192.0.2.1 - - [03/Mar/2025:10:00:00 +0000] \"%s HTTP/1.1\" %s %s\n"
        .formatted(request, status, size);
  }

  static Path resource(String name) {
    try {
      return Path.of(Traces.class.getResource(name).toURI());
    } catch (URISyntaxException e) {
      throw new AssertionError(e);
    }
  }

  static byte[] compress(String kind, byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (kind) {
          case "gzip" -> new GZIPOutputStream(packed);
          case "zstd" -> new ZstdOutputStream(packed);
          case "xz" -> new XZOutputStream(packed, new LZMA2Options(0));
          default -> new BZip2CompressorOutputStream(packed, 1);
        }) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  static byte[] join(byte[]... parts) {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (byte[] part : parts) {
      joined.writeBytes(part);
    }
    return joined.toByteArray();
  }

  /** Runs a class in a JVM of its own, with standard error joined to its output. */
  static ProcessBuilder java(String heap, String main, String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-Xmx" + heap, "-cp", System.getProperty("java.class.path"), main));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).redirectErrorStream(true);
  }
}
