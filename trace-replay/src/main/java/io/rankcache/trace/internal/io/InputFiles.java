package io.rankcache.trace.internal.io;

import io.rankcache.trace.TraceException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Opens files, and writes the messages for failures to read them. */
public final class InputFiles {
  private InputFiles() {}

  /**
   * A file's length, or -1 for a pipe or a device.
   *
   * @throws TraceException if it is missing, a directory, or not permitted
   */
  public static long length(Path file) {
    try {
      file.getFileSystem().provider().checkAccess(file, AccessMode.READ);
      if (Files.isDirectory(file)) {
        throw new TraceException(file + " is a directory; name the files in it");
      }
      return Files.isRegularFile(file) ? Files.size(file) : -1;
    } catch (IOException e) {
      throw unreadable(file.toString(), e);
    }
  }

  /**
   * Opens a file or a pipe.
   *
   * @throws TraceException if it cannot be read
   */
  public static InputStream open(Path file) {
    try {
      // A channel's stream tries to seek, which a pipe refuses.
      return length(file) < 0 ? new FileInputStream(file.toFile()) : Files.newInputStream(file);
    } catch (IOException e) {
      throw unreadable(file.toString(), e);
    }
  }

  public static TraceException unreadable(String name, IOException e) {
    String why;
    if (e instanceof NoSuchFileException) {
      why = "no such file; check the path";
    } else if (e instanceof AccessDeniedException) {
      why = "permission denied; run as a user who may read it";
    } else {
      why = reason(e) + "; check the file and try again";
    }
    return new TraceException("cannot read " + name + ": " + why, e);
  }

  /** The operating system's reason for a failure, without the path. */
  static String reason(Throwable e) {
    String reason = e instanceof FileSystemException failure ? failure.getReason() : e.getMessage();
    return reason == null ? "input or output failed" : reason;
  }
}
