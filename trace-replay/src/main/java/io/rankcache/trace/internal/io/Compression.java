package io.rankcache.trace.internal.io;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.rankcache.trace.TraceException;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.MemoryLimitException;
import org.tukaani.xz.XZInputStream;

/** Detects compression by its signature and decompresses, including concatenated streams. */
public final class Compression {
  private static final int BUFFER = 1 << 16;

  private Compression() {}

  /** The stream's content, with every layer of compression undone. */
  public static Lookahead unwrap(String name, Lookahead raw) throws IOException {
    Lookahead in = raw;
    int layers = 0;
    for (String kind = kindOf(in); kind != null; kind = kindOf(in)) {
      if (++layers > Limits.COMPRESSIONS) {
        in.close();
        throw new TraceException(
            name + " is compressed more than " + Limits.COMPRESSIONS + " times over; unpack it");
      }
      in = new Lookahead(new Decoder(name, kind, in));
    }
    return in;
  }

  public static @Nullable String kindOf(Lookahead in) throws IOException {
    int length = in.peek(10);
    byte[] head = in.head();
    if (in.startsWith("\037\213\010") || (length == 2 && in.startsWith("\037\213"))) {
      return "gzip";
    }
    boolean skippableFrame =
        (head[0] & 0xF0) == 0x50 && Bytes.startsWith(head, 1, length, "*M\030");
    if (in.startsWith("(\265/\375") || skippableFrame) {
      return "zstd";
    }
    if (in.startsWith("\3757zXZ")) {
      return "xz";
    }
    // "BZh" could begin a key, so the magic number of a block or of the stream's end must follow.
    boolean block = Bytes.startsWith(head, 4, length, "1AY&SY") || head[4] == 0x17;
    return in.startsWith("BZh") && Bytes.isDigit(head[3]) && (block || length < 10)
        ? "bzip2"
        : null;
  }

  /** Reports any failure of a decoder as damage to the file. */
  private static final class Decoder extends InputStream {
    private final String name;
    private final String kind;
    private final InputStream source;
    private @Nullable InputStream decoded;

    Decoder(String name, String kind, InputStream source) {
      this.name = name;
      this.kind = kind;
      this.source = source;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] bytes, int from, int length) throws IOException {
      try {
        if (decoded == null) {
          decoded = Libraries.open(kind, new BufferedInputStream(source, BUFFER));
        }
        return decoded.read(bytes, from, length);
      } catch (TraceException | InterruptedIOException e) {
        throw e;
      } catch (IOException | RuntimeException e) {
        throw Libraries.damaged(name, kind, e);
      } catch (LinkageError e) {
        throw new TraceException(
            "the %s library did not load, so %s cannot be read; pipe it through %s -dc"
                .formatted(kind, name, kind),
            e);
      }
    }

    @Override
    public void close() throws IOException {
      (decoded == null ? source : decoded).close();
    }
  }

  /** A class of its own, so that reading a plain file loads no compression library. */
  private static final class Libraries {
    private static final int ZSTD_WINDOW_BITS = 31;

    private Libraries() {}

    static InputStream open(String kind, InputStream in) throws IOException {
      return switch (kind) {
        // The JDK's own gzip stream takes a pause in a pipe, or a cut header, for the end.
        case "gzip" ->
            GzipCompressorInputStream.builder()
                .setInputStream(in)
                .setDecompressConcatenated(true)
                .get();
        case "zstd" -> new ZstdInputStreamNoFinalizer(in).setLongMax(ZSTD_WINDOW_BITS);
        case "xz" -> new XZInputStream(in, xzMemoryKib());
        default -> new BZip2CompressorInputStream(in, true);
      };
    }

    private static int xzMemoryKib() {
      return (int) Math.min(Integer.MAX_VALUE, (Runtime.getRuntime().maxMemory() >> 10) / 4 * 3);
    }

    static TraceException damaged(String name, String kind, Exception e) {
      if (e instanceof MemoryLimitException) {
        return new TraceException(
            name
                + " needs a larger heap to unpack; set "
                + Limits.largerHeap()
                + ", or unpack it first",
            e);
      }
      String why = e instanceof EOFException ? "it ends too soon" : InputFiles.reason(e);
      return new TraceException(
          "%s is a truncated or damaged %s file (%s); get a whole copy of it"
              .formatted(name, kind, why),
          e);
    }
  }
}
