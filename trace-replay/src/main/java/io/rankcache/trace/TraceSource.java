package io.rankcache.trace;

import io.rankcache.trace.internal.Input;
import io.rankcache.trace.internal.LogDirectory;
import io.rankcache.trace.internal.io.InputFiles;
import java.io.FilterInputStream;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where a trace's bytes come from: a file, a directory, a named pipe or a stream. */
public final class TraceSource {
  private final String name;
  private final @Nullable Path file;
  private final @Nullable InputStream stream;

  private TraceSource(String name, @Nullable Path file, @Nullable InputStream stream) {
    this.name = name;
    this.file = file;
    this.stream = stream;
  }

  /**
   * A file or a named pipe, which is opened when its turn comes; or a directory, which stands for
   * the logs in it at any depth, in order of path.
   */
  public static TraceSource of(Path file) {
    return new TraceSource(file.toString(), file, null);
  }

  /** A stream, which can be read once and is left open. The name stands for it in messages. */
  public static TraceSource of(String name, InputStream stream) {
    return new TraceSource(Objects.requireNonNull(name), null, Objects.requireNonNull(stream));
  }

  /** What messages call this source. */
  public String name() {
    return name;
  }

  /** What there is to parse: this file or stream, or a directory's logs. */
  List<Input> inputs(ReadOptions settings, Consumer<String> warnings) {
    if (file == null) {
      return List.of(new Input(name, -1, this::open));
    }
    return Files.isDirectory(file)
        ? LogDirectory.logs(file, settings, warnings)
        : List.of(Input.of(file));
  }

  InputStream open() {
    if (file != null) {
      return InputFiles.open(file);
    }
    return new FilterInputStream(stream) {
      @Override
      public void close() {
        // The caller owns the stream and closes it.
      }
    };
  }

  @Override
  public String toString() {
    return name;
  }
}
