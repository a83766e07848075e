package io.rankcache.report.internal.output;

import io.rankcache.EvictionPolicy;
import io.rankcache.replay.Result;
import java.util.List;
import java.util.regex.Pattern;

/** A result's notes as the outputs print them. */
public final class ResultNotes {
  /** A note's closing advice to replay, which a model adds even if there was a replay. */
  private static final Pattern ADVICE_TO_REPLAY =
      Pattern.compile("[,;] [^,;]*\\breplay\\b[^,;]*\\.$");

  private ResultNotes() {}

  /** The notes, without advice to replay if the result was replayed. */
  public static List<String> of(Result result) {
    return result.observed().isPresent()
        ? result.notes().stream().map(ResultNotes::besideReplay).toList()
        : result.notes();
  }

  /** The notes with "this policy" for the policy's name, so that policies can share a footnote. */
  public static List<String> shared(Result result) {
    return unnamed(of(result), result.policy());
  }

  static String besideReplay(String note) {
    return ADVICE_TO_REPLAY.matcher(note).replaceFirst(".");
  }

  static List<String> unnamed(List<String> notes, EvictionPolicy policy) {
    return notes.stream().map(note -> note.replace(" '" + policy + "'", " this policy")).toList();
  }
}
