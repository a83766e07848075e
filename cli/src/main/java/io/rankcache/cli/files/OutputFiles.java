package io.rankcache.cli.files;

import io.rankcache.trace.TraceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks an output file's path before minutes are spent on its content. */
public final class OutputFiles {
  private OutputFiles() {}

  /** Throws if the file has no directory, is one, or is among {@code others}. Ignores null. */
  public static void check(@Nullable Path file, List<Path> others) {
    if (file == null) {
      return;
    }
    Path directory = file.toAbsolutePath().getParent();
    if (Files.isDirectory(file)) {
      throw new TraceException("cannot write " + file + ": it is a directory; name a file");
    }
    if (directory == null || !Files.isDirectory(directory)) {
      throw new TraceException(
          "cannot write " + file + ": its directory does not exist; create it");
    }
    if (others.stream().anyMatch(other -> same(file, other))) {
      throw new IllegalArgumentException(
          "writing " + file + " would replace another file of this command; choose another name");
    }
  }

  private static boolean same(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException notBothThere) {
      return one.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
    }
  }
}
