package io.rankcache.report.internal.flags;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Rewords picocli's complaints about a command line, and suggests what a misspelt word meant. */
public final class CallErrors {
  /** A word that is more edits than this from every name gets no suggestion. */
  private static final int MOST_EDITS = 2;

  private CallErrors() {}

  /** What is wrong with the command line, as a clause with no full stop. */
  public static String describe(ParameterException wrongCall) {
    // A misspelt flag comes first, even where picocli complains that a required one is missing.
    List<String> unmatched =
        wrongCall instanceof UnmatchedArgumentException unknown
            ? unknown.getUnmatched()
            : wrongCall.getCommandLine().getUnmatchedArguments();
    if (!unmatched.isEmpty()) {
      return unmatched(unmatched.get(0), wrongCall.getCommandLine());
    }
    return String.valueOf(wrongCall.getMessage())
        .replaceFirst("^Error: ", "")
        .replaceFirst("is not a double$", "is not a number such as 0.8")
        .replaceFirst("is not an int$", "is not a whole number in plain digits, up to 2147483647")
        .replaceFirst("is not a long$", "is not a whole number in plain digits");
  }

  private static String unmatched(String word, CommandLine command) {
    if (word.matches("(?s)-.+")) {
      String name = word.split("=", 2)[0];
      return "unknown option '"
          + name
          + "'"
          + suggestion(name, command.getCommandSpec().optionsMap().keySet());
    }
    return command.getParent() == null
        ? "unknown command '" + word + "'" + suggestion(word, command.getSubcommands().keySet())
        : "unexpected argument '" + word + "'";
  }

  /** Suggests the name with the fewest edits, or else the first that starts with the word. */
  private static String suggestion(String word, Set<String> names) {
    String typed = word.toLowerCase(Locale.ROOT);
    int allowed = Math.min(MOST_EDITS, typed.replace("-", "").length() / 2);
    return names.stream()
        .filter(name -> edits(typed, name) <= allowed)
        .min(Comparator.comparingInt(name -> edits(typed, name)))
        .or(() -> names.stream().filter(name -> allowed > 0 && name.startsWith(typed)).findFirst())
        .map(name -> " (did you mean " + name + "?)")
        .orElse("");
  }

  /** The Levenshtein distance. */
  private static int edits(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j <= to.length(); j++) {
        int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
