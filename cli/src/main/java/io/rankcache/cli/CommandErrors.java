package io.rankcache.cli;

import io.rankcache.report.internal.flags.Call;
import io.rankcache.report.internal.flags.CallErrors;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.io.Limits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** Turns whatever ended a command into one line and an exit status. */
final class CommandErrors {
  private static final int UNUSABLE_INPUT = 1;
  private static final int WRONG_CALL = 2;

  private CommandErrors() {}

  static int report(Throwable failure, @Nullable Call call, Console console) {
    if (Boolean.getBoolean("rankcache.debug")) {
      failure.printStackTrace(console.err());
    }
    String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
    if (failure instanceof IOException && message.contains("Broken pipe")) {
      // The program that reads our output has exited, as "head" does.
      return 0;
    }
    console.tell(describe(failure, message, call));
    return failure instanceof ParameterException || failure instanceof IllegalArgumentException
        ? WRONG_CALL
        : UNUSABLE_INPUT;
  }

  private static String describe(Throwable failure, String message, @Nullable Call call) {
    // The JDK's error for such a path arrives only as text within another exception's message.
    if (message.contains("input contains unmappable characters")) {
      return "this locale cannot spell a file name that is not ASCII; run with LC_ALL=C.UTF-8";
    }
    if (failure instanceof ParameterException wrongCall) {
      String command = wrongCall.getCommandLine().getCommandSpec().qualifiedName();
      return CallErrors.describe(wrongCall) + "; see '" + command + " --help'";
    }
    String advice = "; raise it with JAVA_OPTS=" + Limits.largerHeap() + lessMemory(call);
    if (failure instanceof OutOfMemoryError) {
      return "the work outgrew the "
          + (Runtime.getRuntime().maxMemory() >> 20)
          + " MiB heap"
          + advice;
    }
    if (failure.getCause() instanceof OutOfMemoryError && message.contains(";")) {
      // Keeps the library's counts but not its advice, which may name a flag this command lacks.
      return message.substring(0, message.lastIndexOf(';')) + advice.replace(" it ", " the heap ");
    }
    if (failure instanceof IllegalArgumentException
        || failure instanceof TraceException
        || failure instanceof UncheckedIOException) {
      return message
          .replace(Limits.largerHeap(), "JAVA_OPTS=" + Limits.largerHeap())
          .replace("-Djava.io.tmpdir=DIR", "JAVA_OPTS=-Djava.io.tmpdir=DIR");
    }
    if (failure instanceof IOException) {
      return "cannot write the results: " + message;
    }
    return "failed with " + failure + "; JAVA_OPTS=-Drankcache.debug=true shows where";
  }

  /** Suggests the ways to use less memory that apply to this command line. */
  private static String lessMemory(@Nullable Call call) {
    if (call == null) {
      return "";
    }
    ParseResult given = call.command().getParseResult();
    List<String> ways = new ArrayList<>();
    if (given.hasMatchedOption("--per-object")) {
      ways.add("leave out --per-object");
    }
    if (given.hasMatchedOption("--objects")) {
      ways.add("give fewer --objects");
    } else if (call.command().getCommand() instanceof ServeCommand) {
      ways.add("feed the start of the trace with --limit");
    } else if (given.hasMatchedOption("--sample")) {
      ways.add("give a smaller --sample");
    } else if (given.hasMatchedPositional(0)
        && given.commandSpec().findOption("--sample") != null) {
      ways.add("read a share of the keys with --sample 1%");
    }
    return ways.stream().map(way -> ", or " + way).collect(Collectors.joining());
  }
}
