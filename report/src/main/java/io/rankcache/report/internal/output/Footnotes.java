package io.rankcache.report.internal.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Numbers the sentences that a table's rows refer to, so that each is printed once. Sentences that
 * differ only in a rough count, as in "about 3 times", become one that gives the range.
 */
public final class Footnotes {
  private static final Pattern ROUGH_COUNT = Pattern.compile("(?<=about )[0-9][0-9,]{0,22}(?= )");

  /** Maps each sentence, with its count blanked, to the counts that it appeared with. */
  private final Map<String, LongSummaryStatistics> notes = new LinkedHashMap<>();

  /** Takes every row's sentences, in the order of the rows. */
  public Footnotes(Stream<String> sentences) {
    sentences.forEach(
        sentence -> {
          LongSummaryStatistics counts =
              notes.computeIfAbsent(withoutCount(sentence), key -> new LongSummaryStatistics());
          Matcher count = ROUGH_COUNT.matcher(sentence);
          if (count.find()) {
            counts.accept(Long.parseLong(count.group().replace(",", "")));
          }
        });
  }

  /** The marks for one row, such as {@code [1][3]}. */
  public String marks(List<String> sentences) {
    return sentences.stream()
        .map(Footnotes::withoutCount)
        .map(List.copyOf(notes.keySet())::indexOf)
        .distinct()
        .sorted()
        .map(index -> "[" + (index + 1) + "]")
        .collect(Collectors.joining());
  }

  /** Each note after its mark. */
  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    notes.forEach(
        (note, counts) -> {
          String most =
              counts.getMin() < counts.getMax() ? " to " + Text.count(counts.getMax()) : "";
          String text = ROUGH_COUNT.matcher(note).replaceFirst(Text.count(counts.getMin()) + most);
          lines.add("[" + (lines.size() + 1) + "] " + text);
        });
    return lines;
  }

  /** Prints the notes after a blank line, if there are any. */
  public void write(Writer out) throws IOException {
    if (!notes.isEmpty()) {
      out.write('\n');
    }
    for (String line : lines()) {
      Text.paragraph(line, out);
    }
  }

  private static String withoutCount(String sentence) {
    return ROUGH_COUNT.matcher(sentence).replaceFirst("0");
  }
}
