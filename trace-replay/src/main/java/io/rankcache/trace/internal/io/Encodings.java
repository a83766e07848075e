package io.rankcache.trace.internal.io;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.rankcache.trace.TraceException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Detects a text's encoding, and converts UTF-16, UTF-32 and old Mac line ends for the parsers. */
public final class Encodings {
  private static final int SNIFFED = 4096;
  private static final long MAX_LEADING_ZEROS = 1L << 30;

  private Encodings() {}

  /** The text in UTF-8 if it was in UTF-16 or UTF-32, else as it is, with usable line ends. */
  public static Lookahead normalise(String name, Lookahead raw) throws IOException {
    Charset wide = wideCharset(raw);
    Lookahead in = wide == null ? raw : new Lookahead(new Utf8Stream(name, raw, wide));
    skipZeros(name, in);
    return hasMacLineEnds(in) ? new Lookahead(new LineFeeds(in)) : in;
  }

  /** Detects UTF-16 or UTF-32 by a byte-order mark, or by zeros that alternate with ASCII. */
  private static @Nullable Charset wideCharset(Lookahead in) throws IOException {
    if (in.startsWith("\377\376\0\0")) {
      return Charset.forName("UTF-32LE");
    } else if (in.startsWith("\0\0\376\377")) {
      return Charset.forName("UTF-32BE");
    } else if (in.startsWith("\377\376")) {
      return UTF_16LE;
    } else if (in.startsWith("\376\377")) {
      return UTF_16BE;
    }
    int units = Math.min(in.peek(SNIFFED), SNIFFED) / 2;
    byte[] head = in.head();
    int little = 0;
    int big = 0;
    for (int i = 0; i < 2 * units; i += 2) {
      little += head[i + 1] == 0 && !Bytes.isBinary(head[i]) ? 1 : 0;
      big += head[i] == 0 && !Bytes.isBinary(head[i + 1]) ? 1 : 0;
    }
    return Math.max(little, big) * 3 <= units * 2 ? null : little > big ? UTF_16LE : UTF_16BE;
  }

  /** Skips the leading zeros of a log that was truncated while its writer had it open. */
  private static void skipZeros(String name, Lookahead in) throws IOException {
    long skipped = 0;
    while (in.startsWith("\0")) {
      int length = in.peek(1 << 16);
      int zeros = 0;
      while (zeros < length && in.head()[zeros] == 0) {
        zeros++;
      }
      in.drop(zeros);
      skipped += zeros;
      if (skipped > MAX_LEADING_ZEROS || in.peek(1) == 0) {
        throw new TraceException(name + " holds only zero bytes; give a trace or an access log");
      }
    }
  }

  private static boolean hasMacLineEnds(Lookahead in) throws IOException {
    int length = Math.min(in.peek(4 * SNIFFED), 4 * SNIFFED);
    byte[] head = in.head();
    int returns = 0;
    int feeds = 0;
    for (int i = 0; i < length; i++) {
      returns += head[i] == '\r' && head[i + 1] != '\n' && head[i + 1] != '\r' ? 1 : 0;
      feeds += head[i] == '\n' ? 1 : 0;
    }
    return returns > feeds;
  }

  /** Decodes the bytes as UTF-8 if they are valid, and otherwise as Windows-1252. */
  public static String decode(byte[] bytes, int from, int to) {
    if (isUtf8(bytes, from, to)) {
      return new String(bytes, from, to - from, UTF_8);
    }
    char[] text = new String(bytes, from, to - from, Charset.forName("windows-1252")).toCharArray();
    for (int i = 0; i < text.length; i++) {
      // Windows-1252 leaves five bytes undefined, which must not all become the same character.
      text[i] = text[i] == 0xFFFD ? (char) (bytes[from + i] & 0xFF) : text[i];
    }
    return new String(text);
  }

  /** Unlike {@link Bytes#isAscii}, this needs no padding after the range. */
  private static boolean isAscii(byte[] bytes, int from, int to) {
    for (int i = from; i < to; i++) {
      if (bytes[i] < 0) {
        return false;
      }
    }
    return true;
  }

  public static boolean isUtf8(byte[] bytes, int from, int to) {
    return isAscii(bytes, from, to)
        || !UTF_8
            .newDecoder()
            .decode(ByteBuffer.wrap(bytes, from, to - from), CharBuffer.allocate(to - from), true)
            .isError();
  }

  /** Turns each carriage return, with a line feed after it or not, into a line feed. */
  private static final class LineFeeds extends FilterInputStream {
    private boolean afterReturn;

    LineFeeds(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] bytes, int from, int length) throws IOException {
      int end = from;
      while (end == from) {
        int read = in.read(bytes, from, length);
        if (read <= 0) {
          return read;
        }
        for (int i = from; i < from + read; i++) {
          byte value = bytes[i];
          if (value != '\n' || !afterReturn) {
            bytes[end++] = value == '\r' ? (byte) '\n' : value;
          }
          afterReturn = value == '\r';
        }
      }
      return end - from;
    }
  }
}
