package io.rankcache.spark.internal.files;

import io.rankcache.trace.TraceException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.jspecify.annotations.Nullable;

/**
 * A job's files, which the driver writes when all the work is done. Each is written under a hidden
 * name, and none is renamed until all are complete.
 */
public final class Outputs implements AutoCloseable {
  private final Configuration hadoop;
  private final Set<Path> taken = new HashSet<>();

  /** The hidden files that exist, each with the name that it is to take. */
  private final Map<Path, Path> staged = new LinkedHashMap<>();

  public Outputs(Configuration hadoop, List<FileRange> inputs) {
    this.hadoop = hadoop;
    inputs.forEach(input -> taken.add(resolve(new Path(input.file()))));
  }

  /** Tries a destination now, so that a mistake in it does not cost the whole job. */
  public void check(@Nullable String file) {
    if (file == null) {
      return;
    }
    Path target = resolve(Hadoop.path(file));
    if (!taken.add(target)) {
      throw new IllegalArgumentException(
          file + " is also an input or another output; give each output a path of its own");
    }
    try {
      FileSystem system = Hadoop.fileSystem(target, hadoop);
      if (system.exists(target) && !isPlainFile(system, target)) {
        throw new IOException("it is not a plain file");
      }
      if (Hadoop.isLocal(target) && !system.exists(target.getParent())) {
        throw new IOException("its directory does not exist");
      }
      Path probe = hiddenBeside(target);
      system.create(probe, false).close();
      system.delete(probe, false);
    } catch (IOException e) {
      throw unwritable(target, e);
    }
  }

  public void stage(String file, byte[] content) {
    Path target = resolve(Hadoop.path(file));
    Path hidden = hiddenBeside(target);
    staged.put(hidden, target);
    try (OutputStream out = Hadoop.fileSystem(hidden, hadoop).create(hidden, false)) {
      out.write(content);
    } catch (IOException e) {
      throw unwritable(target, e);
    }
  }

  public void commit() {
    staged.forEach(this::rename);
    staged.clear();
  }

  /** Removes whatever was not committed. */
  @Override
  public void close() throws IOException {
    for (Path hidden : staged.keySet()) {
      Hadoop.fileSystem(hidden, hadoop).delete(hidden, false);
    }
  }

  private void rename(Path hidden, Path target) {
    try {
      FileSystem system = Hadoop.fileSystem(target, hadoop);
      if (Hadoop.isLocal(target) || !system.exists(target)) {
        move(system, hidden, target);
      } else {
        replace(system, hidden, target);
      }
    } catch (IOException e) {
      throw unwritable(target, e);
    }
  }

  /**
   * Off a local disk, only FileContext renames over a file, and some stores have no binding for it.
   * There the old file is moved aside first, and back again if the new one cannot take its place.
   */
  private void replace(FileSystem system, Path hidden, Path target) throws IOException {
    try {
      FileContext.getFileContext(target.toUri(), hadoop)
          .rename(hidden, target, Options.Rename.OVERWRITE);
    } catch (UnsupportedFileSystemException noBinding) {
      Path old = hiddenBeside(target);
      move(system, target, old);
      try {
        move(system, hidden, target);
      } catch (IOException e) {
        restore(system, old, target, e);
        throw e;
      }
      system.delete(old, false);
    }
  }

  private static void restore(FileSystem system, Path old, Path target, IOException failure)
      throws IOException {
    try {
      move(system, old, target);
    } catch (IOException e) {
      failure.addSuppressed(e);
      throw new IOException(
          failure.getMessage() + ", and its earlier content is in " + old, failure);
    }
  }

  private static void move(FileSystem system, Path from, Path to) throws IOException {
    if (!system.rename(from, to)) {
      throw new IOException("the file system refused to rename a file");
    }
  }

  /** The qualified path, with local symbolic links resolved so that a write keeps the link. */
  private Path resolve(Path path) {
    try {
      Path full = Hadoop.fileSystem(path, hadoop).makeQualified(path);
      return Hadoop.isLocal(full)
          ? new Path(local(full).toFile().getCanonicalFile().toURI())
          : full;
    } catch (IOException e) {
      throw unwritable(path, e);
    }
  }

  private static boolean isPlainFile(FileSystem system, Path file) throws IOException {
    return Hadoop.isLocal(file)
        ? Files.isRegularFile(local(file))
        : system.getFileStatus(file).isFile();
  }

  private static java.nio.file.Path local(Path file) {
    return java.nio.file.Path.of(file.toUri().getPath());
  }

  private static Path hiddenBeside(Path target) {
    return new Path(target.getParent(), ".rankcache-" + UUID.randomUUID() + ".tmp");
  }

  private static TraceException unwritable(Path file, IOException cause) {
    return new TraceException(
        "cannot write %s: %s; give another path".formatted(Hadoop.name(file), cause.getMessage()),
        cause);
  }
}
