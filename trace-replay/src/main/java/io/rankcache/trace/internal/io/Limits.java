package io.rankcache.trace.internal.io;

/** Bounds on input, each far above real use, that keep a bad file from taking time or memory. */
public final class Limits {
  /** The bytes of a line, or of a table's row. */
  public static final int LINE = 1 << 20;

  /** The nesting of a JSON line. */
  public static final int JSON_DEPTH = 64;

  /** The columns of a table or a W3C log. */
  public static final int COLUMNS = 4096;

  /** The requests that one row can stand for. */
  public static final int REPEATS = 1_000_000;

  /** The layers of compression round a file. */
  public static final int COMPRESSIONS = 3;

  /** The files that are open at once in a merge by time. */
  public static final int MERGED_FILES = 1000;

  /** The wrappers round a log: prefixes, and text fields of JSON or a table. */
  public static final int WRAPPERS = 3;

  /** The bytes of a file that is read whole. */
  public static final int WHOLE_FILE = 16 << 20;

  private Limits() {}

  /** The JVM option to suggest when the heap is full: 8 GiB, or twice what there is. */
  public static String largerHeap() {
    long gibibytes = (Runtime.getRuntime().maxMemory() >> 30) + 1;
    return "-Xmx" + Math.max(8, 2 * gibibytes) + "g";
  }
}
