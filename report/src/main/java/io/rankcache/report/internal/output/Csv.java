package io.rankcache.report.internal.output;

import java.io.IOException;
import java.io.Writer;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes RFC 4180 rows, with line feeds, that a spreadsheet cannot take for formulas. */
public final class Csv {
  /** Text that needs an escaping apostrophe. {@code '=x} gets one too, so it can be undone. */
  private static final Pattern FORMULA = Pattern.compile("['\\s]*[=+\\-@]|'*[\\t\\r]");

  private static final Pattern NEGATIVE_NUMBER = Pattern.compile("-[0-9]+");
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\\t\\r\\n]|^[ #]| $");

  private Csv() {}

  /** Writes one row. Numbers are at full precision; null and an empty optional are empty cells. */
  public static void row(Writer out, @Nullable Object... cells) throws IOException {
    for (int i = 0; i < cells.length; i++) {
      out.write(i == 0 ? cell(cells[i]) : "," + cell(cells[i]));
    }
    out.write('\n');
  }

  private static String cell(@Nullable Object value) {
    if (value instanceof Optional<?> optional) {
      return cell(optional.orElse(null));
    }
    if (value instanceof OptionalDouble optional) {
      return optional.isPresent() ? Double.toString(optional.getAsDouble()) : "";
    }
    if (value == null || value instanceof Number) {
      return value == null ? "" : value.toString();
    }
    String text = value.toString();
    if (FORMULA.matcher(text).lookingAt() && !NEGATIVE_NUMBER.matcher(text).matches()) {
      text = "'" + text;
    }
    return NEEDS_QUOTES.matcher(text).find() ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }
}
