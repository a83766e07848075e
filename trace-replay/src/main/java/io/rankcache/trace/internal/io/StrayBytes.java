package io.rankcache.trace.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rankcache.trace.TraceException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/**
 * Tells damaged UTF-8 from Latin-1. Latin-1 text forms a valid multi-byte character now and then by
 * chance, so a text counts as damaged UTF-8 only if it has at least as many valid multi-byte
 * characters as invalid (stray) bytes.
 */
public final class StrayBytes {
  private final CharsetDecoder decoder = UTF_8.newDecoder();
  private long characters;
  private long strays;
  private long firstLine;

  /** Counts a piece of text that begins on the given line. */
  public void add(byte[] bytes, int from, int to, long line) {
    ByteBuffer in = ByteBuffer.wrap(bytes, from, to - from);
    CharBuffer text = CharBuffer.allocate(to - from);
    CoderResult result = decoder.reset().decode(in, text, true);
    if (result.isError() && strays == 0) {
      firstLine = line + text.duplicate().flip().chars().filter(c -> c == '\n').count();
    }
    while (result.isError()) {
      strays++;
      result = decoder.decode(in.position(in.position() + result.length()), text, true);
    }
    for (text.flip(); text.hasRemaining(); ) {
      characters += text.get() > 0x7F ? 1 : 0;
    }
  }

  /**
   * Checks the text so far.
   *
   * @param marked whether a byte-order mark has declared it to be UTF-8
   * @throws TraceException if it is damaged UTF-8
   */
  public void check(String name, boolean marked) {
    if (strays > 0 && (marked || characters >= strays)) {
      throw new TraceException(
          "%s is in UTF-8, but line %s has a byte that is not; retype that text, or save the whole file in one encoding"
              .formatted(name, firstLine));
    }
  }
}
