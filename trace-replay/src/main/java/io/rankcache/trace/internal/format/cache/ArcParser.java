package io.rankcache.trace.internal.format.cache;

import io.rankcache.trace.internal.io.Bytes;
import io.rankcache.trace.internal.keys.SizeEvidence;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.Head;
import io.rankcache.trace.internal.parse.LineParser;
import io.rankcache.trace.internal.parse.SourceFormat;
import java.util.regex.Pattern;

/** The traces of the ARC paper: {@code start count ...} stands for a run of blocks. */
public final class ArcParser implements LineParser {
  private static final Pattern PUBLISHED = Pattern.compile("\\s*\\d+ +[1-9]\\d* +0 +\\d+\\s*");
  private static final Pattern ANY = Pattern.compile("\\s*\\d+\\s+\\d+(\\s.*)?");
  private static final Pattern FILE_NAME =
      Pattern.compile("(?i)\\.lis(\\.\\w+)?$|(^|[^a-z])arc[^a-z/\\\\][^/\\\\]*$|\\.arc$");

  /**
   * Whether most lines have four numbers, the third being 0, as in the published traces. Two
   * numbers are enough if the file name suggests ARC, such as {@code P1.lis}.
   */
  public static boolean fits(Head head) {
    Pattern pattern = FILE_NAME.matcher(head.name()).find() ? ANY : PUBLISHED;
    long fitting = head.count(text -> text.length() < 100 && pattern.matcher(text).matches());
    return fitting * 3 >= head.lines().size() * 2L;
  }

  @Override
  public SourceFormat format() {
    return SourceFormat.plain("arc");
  }

  @Override
  public void parse(byte[] line, int from, int to, Emitter out) {
    int first = Bytes.skipBlanks(line, from, to);
    int firstEnd = Bytes.skipDigits(line, first, to);
    int second = Bytes.skipBlanks(line, firstEnd, to);
    int secondEnd = Bytes.skipDigits(line, second, to);
    long start = Bytes.digits(line, first, firstEnd);
    long count = Bytes.digits(line, second, secondEnd);
    if (start < 0 || (secondEnd < to && !Bytes.isBlank(line[secondEnd]))) {
      out.skipped();
    } else if (out.acceptRepeats(count)) {
      for (long block = start; block < start + count && !out.isDone(); block++) {
        out.request(block, Emitter.NO_TIME, SizeEvidence.NONE);
      }
    }
  }
}
