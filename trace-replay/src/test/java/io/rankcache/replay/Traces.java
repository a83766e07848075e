package io.rankcache.replay;

import io.rankcache.synthetic.SyntheticTrace;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceSource;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Traces for tests, in memory. */
final class Traces {
  private Traces() {}

  /** Spaces stand for line ends. */
  static byte[] lines(String words) {
    return (words.replace(' ', '\n') + "\n").getBytes(StandardCharsets.UTF_8);
  }

  static byte[] generated(SyntheticTrace trace, long requests, String format) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      trace.write(requests, format, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  static List<TraceSource> sources(byte[] content) {
    return List.of(TraceSource.of("test", new ByteArrayInputStream(content)));
  }

  static Trace read(byte[] content) {
    return Trace.read(sources(content), ReadOptions.defaults());
  }

  static Findings replay(Study study, byte[] content) {
    return study.replay(sources(content), ReadOptions.defaults());
  }

  static Observed first(Findings findings) {
    return findings.results().get(0).observed().orElseThrow();
  }
}
