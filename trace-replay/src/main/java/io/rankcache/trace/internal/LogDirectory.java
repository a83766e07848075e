package io.rankcache.trace.internal;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.io.InputFiles;
import io.rankcache.trace.internal.parse.Excerpts;
import io.rankcache.trace.internal.parse.SourceCounts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Finds the logs in a directory, which may also hold error logs, process ids and notes. */
public final class LogDirectory {
  private LogDirectory() {}

  /**
   * The logs at any depth, in order of path. Names that begin with a dot or an underscore are
   * passed over, and so, with a warning, are files that are not logs.
   *
   * @throws TraceException if there is no log, or a file is unreadable or damaged
   */
  public static List<Input> logs(Path directory, ReadOptions settings, Consumer<String> warnings) {
    Map<Input, SourceCounts> readable = new LinkedHashMap<>();
    List<TraceException> refusals = new ArrayList<>();
    List<Input> files = files(directory);
    for (Input file : files) {
      try {
        readable.put(file, file.peek(settings, events -> {}));
      } catch (TraceException e) {
        if (e.getCause() != null) {
          throw e;
        }
        refusals.add(e);
      }
    }
    // Almost any text can be read as a list of keys, so such files are dropped if the directory has
    // real logs, or mostly files of no known format.
    boolean realLogs =
        readable.values().stream()
            .anyMatch(
                counts ->
                    counts.format().accessLog()
                        || (counts.hasTimes() && !counts.format().name().equals("keys")));
    if (settings.format().isEmpty() && (realLogs || refusals.size() > readable.size())) {
      readable
          .values()
          .removeIf(counts -> !counts.isEmpty() && counts.format().name().equals("keys"));
    }
    if (readable.values().stream().allMatch(SourceCounts::isEmpty) && !refusals.isEmpty()) {
      throw new TraceException(
          directory
              + " is a directory with no log in it; for one, "
              + refusals.get(0).getMessage());
    }
    if (readable.isEmpty()) {
      throw new TraceException(directory + " is a directory with no files in it; check the path");
    }
    List<String> others =
        files.stream()
            .filter(file -> !readable.containsKey(file))
            .map(file -> directory.relativize(Path.of(file.name())).toString())
            .toList();
    if (!others.isEmpty()) {
      warnings.accept(
          "These files in %s were left out, since they do not read as logs: %s. Name one by itself to see why."
              .formatted(directory, Excerpts.list(others)));
    }
    return List.copyOf(readable.keySet());
  }

  private static List<Input> files(Path directory) {
    try (Stream<Path> paths = Files.walk(directory, FileVisitOption.FOLLOW_LINKS)) {
      Set<Path> seen = new HashSet<>();
      List<Input> files = new ArrayList<>();
      for (Path file :
          paths
              .filter(path -> Files.isRegularFile(path) && isVisible(directory.relativize(path)))
              .sorted(Comparator.comparing(Path::toString))
              .toList()) {
        // A link such as "current" names a file that is there under its own name too.
        if (seen.add(file.toRealPath())) {
          files.add(Input.of(file));
        }
      }
      return files;
    } catch (IOException e) {
      throw InputFiles.unreadable(directory.toString(), e);
    } catch (UncheckedIOException e) {
      throw InputFiles.unreadable(directory.toString(), Objects.requireNonNull(e.getCause()));
    }
  }

  private static boolean isVisible(Path relative) {
    for (Path name : relative) {
      if (name.toString().startsWith(".") || name.toString().startsWith("_")) {
        return false;
      }
    }
    return true;
  }
}
