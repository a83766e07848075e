package io.rankcache.cli;

import io.rankcache.cli.files.OutputFiles;
import io.rankcache.report.internal.page.Report;
import io.rankcache.trace.ReadOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The page that is written beside the printed results. */
final class ReportFlags {
  private static final String DOCTYPE = "<!doctype html";

  /** Makes the page, which may take further replays. */
  interface PageMaker {
    Report make(ReadOptions.Progress progress);
  }

  interface Results {
    void print() throws IOException;
  }

  @Option(names = "--html", paramLabel = "FILE", description = "Also write a page with charts.")
  private @Nullable Path file;

  boolean wanted() {
    return file != null;
  }

  void check(List<Path> inputs) {
    if (file == null) {
      return;
    }
    if (file.toString().equals("-")) {
      throw new IllegalArgumentException(
          "--html needs a file, since the results take standard output; give one, as in --html report.html");
    }
    OutputFiles.check(file, inputs);
    if (holdsSomethingElse(file)) {
      throw new IllegalArgumentException(
          "--html would replace " + file + ", which is not a page; give a name that ends in .html");
    }
  }

  /**
   * Prints the results, and then writes the page if one is wanted. The results do not wait for the
   * page, and the page is written even if their reader leaves early, as {@code head} does.
   */
  void writeAfter(Results results, Console console, PageMaker maker) throws IOException {
    try {
      results.print();
    } finally {
      if (file != null) {
        write(file, console, maker);
      }
    }
  }

  private static void write(Path file, Console console, PageMaker maker) {
    try (ProgressBar progress = new ProgressBar(console)) {
      // Short replays follow the long one, and must not move the progress bar backwards.
      AtomicLong furthest = new AtomicLong();
      ReadOptions.Progress bar = progress.replaying();
      maker
          .make((done, total) -> bar.update(furthest.accumulateAndGet(done, Math::max), total))
          .write(file);
    }
    if (console.interactive()) {
      console.tell("wrote " + file);
    }
  }

  /** Protects a file that is not HTML: {@code --html *.log} would overwrite the first log. */
  private static boolean holdsSomethingElse(Path file) {
    if (!Files.isRegularFile(file) || file.toString().matches("(?is).*\\.html?")) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String start = new String(in.readNBytes(2 * DOCTYPE.length()), StandardCharsets.UTF_8);
      return !start.isEmpty() && !start.toLowerCase(Locale.ROOT).contains(DOCTYPE);
    } catch (IOException unreadable) {
      return true;
    }
  }
}
