package io.rankcache.trace.internal.io;

import io.rankcache.trace.TraceException;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;

/** Writes a file wholly or not at all. */
public final class AtomicFile {
  private static final int BUFFER = 1 << 16;
  private static final int MAX_LINKS = 40;

  /** Writes the content of a file. */
  @FunctionalInterface
  public interface Content {
    /**
     * Writes to a buffered stream, which it need not close.
     *
     * @throws IOException if writing fails
     */
    void writeTo(OutputStream out) throws IOException;
  }

  private AtomicFile() {}

  /**
   * Writes beside the file and then renames, so that a failure or an interrupt leaves the old file
   * and nothing else. A symbolic link stays, and its target is replaced. A device, a pipe or an
   * open descriptor such as {@code /dev/stdout} is written to directly.
   *
   * @throws TraceException if the file cannot be written
   */
  public static void write(Path file, Content content) {
    try {
      if (Files.isDirectory(file)) {
        throw new TraceException("cannot write " + file + ": it is a directory; name a file");
      }
      Path target = followLinks(file);
      if (isDescriptor(target) || (Files.exists(target) && !Files.isRegularFile(target))) {
        writeThrough(target, content);
      } else {
        replace(target, content);
      }
    } catch (IOException e) {
      throw unwritable(file, e);
    } catch (UncheckedIOException e) {
      throw unwritable(file, Objects.requireNonNull(e.getCause()));
    }
  }

  /** Where a path leads, whether or not a file is there yet. */
  private static Path followLinks(Path file) throws IOException {
    Path path = file.toAbsolutePath();
    for (int links = 0; links < MAX_LINKS; links++) {
      Path directory = Objects.requireNonNull(path.getParent()).toRealPath();
      path = directory.resolve(path.getFileName());
      if (isDescriptor(path) || !Files.isSymbolicLink(path)) {
        return path;
      }
      path = directory.resolve(Files.readSymbolicLink(path));
    }
    throw new FileSystemException(file.toString(), null, "too many levels of symbolic links");
  }

  private static boolean isDescriptor(Path path) {
    return path.toString().matches("/(dev|proc/\\d+)/fd/\\d+");
  }

  private static void writeThrough(Path target, Content content) throws IOException {
    if (target.equals(Path.of("/dev/fd/1"))
        || target.equals(Path.of("/proc/" + ProcessHandle.current().pid() + "/fd/1"))) {
      // Reopening a redirected standard output would give it a second, independent file offset.
      fill(
          new FileOutputStream(FileDescriptor.out) {
            @Override
            public void close() {
              // Standard output stays open.
            }
          },
          content);
    } else {
      fill(Files.newOutputStream(target, StandardOpenOption.APPEND), content);
    }
  }

  private static void replace(Path target, Content content) throws IOException {
    boolean present = Files.exists(target);
    if (present && !Files.isWritable(target)) {
      throw new AccessDeniedException(target.toString());
    }
    String random = Long.toHexString(ThreadLocalRandom.current().nextLong());
    Path temporary = target.resolveSibling(".rankcache-" + random + ".tmp");
    Thread cleaner = new Thread(() -> discard(temporary));
    Runtime.getRuntime().addShutdownHook(cleaner);
    try {
      try (OutputStream out = Files.newOutputStream(temporary, StandardOpenOption.CREATE_NEW)) {
        if (present && Files.getFileAttributeView(target, PosixFileAttributeView.class) != null) {
          Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
        }
        fill(out, content);
      }
      Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      discard(temporary);
      try {
        Runtime.getRuntime().removeShutdownHook(cleaner);
      } catch (IllegalStateException shuttingDown) {
        // The hook is running, and finds nothing left to do.
      }
    }
  }

  private static void fill(OutputStream raw, Content content) throws IOException {
    try (OutputStream out = new BufferedOutputStream(raw, BUFFER)) {
      content.writeTo(out);
    }
  }

  private static void discard(Path temporary) {
    try {
      Files.deleteIfExists(temporary);
    } catch (IOException e) {
      // The failure that brought us here is the one to report.
    }
  }

  private static TraceException unwritable(Path file, IOException e) {
    String why;
    if (e instanceof NoSuchFileException) {
      why = "its directory does not exist; create it or choose another path";
    } else if (e instanceof AccessDeniedException) {
      why = "permission denied; choose another path";
    } else {
      why = InputFiles.reason(e) + "; make room or choose another path";
    }
    return new TraceException("cannot write " + file + ": " + why, e);
  }
}
