package io.rankcache.trace.internal.io;

import org.jspecify.annotations.Nullable;

/** Tells text from binary data, and names the files that people pass by mistake. */
public final class Signatures {
  private static final int TAR_MARK = 257;

  private Signatures() {}

  /** Allows 2% control characters, where random bytes have 10%. A run of zeros counts once. */
  public static boolean isText(byte[] head, int length) {
    int controls = 0;
    int others = 0;
    for (int i = 0; i < Math.min(length, 8192); i++) {
      if (!Bytes.isBinary(head[i])) {
        others++;
      } else if (head[i] != 0 || i == 0 || head[i - 1] != 0) {
        controls++;
      }
    }
    return controls * 50 <= others || (controls == 1 && Bytes.find(head, 0, length, '\n') < length);
  }

  /** Whether the bytes are printable ASCII in lines, which no binary trace is for long. */
  public static boolean isPlainAscii(byte[] head, int length) {
    for (int i = 0; i < length; i++) {
      if (head[i] < 0 || Bytes.isBinary(head[i])) {
        return false;
      }
    }
    return Bytes.find(head, 0, length, '\n') < length;
  }

  /** Describes an archive or other unsupported file type and what to do with it; else null. */
  public static @Nullable String container(byte[] head, int length) {
    if (Bytes.startsWith(head, 0, length, "PK\003\004")) {
      return "a zip archive or a workbook; unpack it, or save the sheet as CSV";
    } else if (Bytes.startsWith(head, TAR_MARK, length, "ustar") && head[TAR_MARK - 1] == 0) {
      return "a tar archive; unpack it, or pipe it through tar -xO";
    } else if (Bytes.startsWith(head, 0, length, "PAR1\025")) {
      return "a Parquet file; export it as CSV";
    } else if (Bytes.startsWith(head, 0, length, "\004\"M\030")) {
      return "compressed with lz4; pipe it through lz4 -dc";
    } else if (Bytes.startsWith(head, 0, length, "%PDF-")) {
      return "a PDF document; give a trace or an access log";
    }
    return null;
  }
}
