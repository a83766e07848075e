package io.rankcache.trace.internal.io;

import io.rankcache.trace.TraceException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;

/** Reads text files however they were saved. */
public final class TextFiles {
  private TextFiles() {}

  /**
   * A whole file, from UTF-8, UTF-16, UTF-32 or Latin-1, without a byte-order mark.
   *
   * @throws TraceException if it cannot be read, is damaged UTF-8, or is larger than {@link
   *     Limits#WHOLE_FILE}
   */
  public static String read(Path file) {
    String name = file.toString();
    try (InputStream raw = InputFiles.open(file);
        Lookahead in = open(name, raw)) {
      byte[] bytes = in.readNBytes(Limits.WHOLE_FILE + 1);
      if (bytes.length > Limits.WHOLE_FILE) {
        throw new TraceException(
            name
                + " is past the limit of "
                + (Limits.WHOLE_FILE >> 20)
                + " MiB; give a smaller file");
      }
      int start = Bytes.startsWith(bytes, 0, bytes.length, "\357\273\277") ? 3 : 0;
      StrayBytes strays = new StrayBytes();
      strays.add(bytes, start, bytes.length, 1);
      strays.check(name, start > 0);
      return Encodings.decode(bytes, start, bytes.length);
    } catch (IOException e) {
      throw InputFiles.unreadable(name, e);
    }
  }

  /** The stream, decompressed and then converted by {@link Encodings#normalise}. */
  public static Lookahead open(String name, InputStream in) throws IOException {
    return Encodings.normalise(name, Compression.unwrap(name, new Lookahead(in)));
  }
}
