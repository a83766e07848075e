package io.rankcache.trace.internal.parse;

import io.rankcache.trace.TraceException;

/** A format of fixed-size records. */
public interface BinaryFormat {
  /** The most records per call of {@link #parse}. Many short calls get it JIT-compiled sooner. */
  int RUN = 64;

  String name();

  /** The size of a record in bytes. */
  int recordSize();

  /** Whether a file with these first bytes and this lower-case name is in this format. */
  boolean recognises(String fileName, byte[] head, int length);

  /** Reports the requests in a range of whole records. */
  void parse(byte[] records, int from, int to, Emitter out);

  /**
   * Ends a source, given the number of bytes after its last whole record.
   *
   * @throws TraceException if there are any
   */
  default void finish(int leftOver, Emitter out) {
    if (leftOver > 0) {
      throw new TraceException(
          "%s is truncated: its last %s record has %s of %s bytes; get a whole copy of it"
              .formatted(out.counts().name(), name(), leftOver, recordSize()));
    }
  }
}
