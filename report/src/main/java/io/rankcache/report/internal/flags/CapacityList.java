package io.rankcache.report.internal.flags;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The values of {@code --capacity}, in which a comma separates either capacities or thousands. It
 * separates thousands in a number such as {@code 10,000} or {@code 1,048,576}, where some group
 * starts with a zero and so cannot stand alone.
 *
 * @param warnings a sentence for each value that could have been meant the other way
 */
public record CapacityList(List<String> capacities, List<String> warnings) {
  private static final Pattern GROUPED =
      Pattern.compile("[1-9][0-9]{0,2}(,[0-9]{3})+(?![0-9_])[^,]*");

  /** Four digits in a row show that the user writes thousands without commas. */
  private static final Pattern UNGROUPED = Pattern.compile("[0-9]{4}");

  public static CapacityList of(String... values) {
    List<String> capacities = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    for (String value : values) {
      for (int at = 0; at < value.length(); ) {
        Matcher grouped = GROUPED.matcher(value).region(at, value.length());
        int comma = value.indexOf(',', at);
        String item =
            grouped.lookingAt()
                ? grouped.group()
                : value.substring(at, comma < 0 ? value.length() : comma);
        List<String> groups = List.of(item.split(",", -1));
        if (item.contains(",0")) {
          capacities.add(item);
          if (item.matches(".*,[1-9].*")) {
            warnings.add(
                "--capacity %s is read as one capacity; in a list, write thousands as 10_000 or 10k."
                    .formatted(item));
          }
        } else {
          capacities.addAll(groups);
          if (groups.size() > 1 && !item.endsWith("%") && !UNGROUPED.matcher(value).find()) {
            warnings.add(
                "--capacity %s is read as %d capacities; if you meant one, write %s."
                    .formatted(item, groups.size(), String.join("", groups)));
          }
        }
        at += item.length() + 1;
      }
    }
    return new CapacityList(capacities, warnings);
  }
}
