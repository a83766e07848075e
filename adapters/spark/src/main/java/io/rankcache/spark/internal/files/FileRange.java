package io.rankcache.spark.internal.files;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.TraceScanner;
import io.rankcache.trace.internal.io.InputFiles;
import io.rankcache.trace.internal.keys.BatchConsumer;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.SourceCounts;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;

/**
 * A file, or the lines that start in a range of its bytes.
 *
 * @param length the file's length when it was listed. No more is read, so a task that is run again
 *     gives the same answer even if the log has grown
 */
public record FileRange(URI file, long length, long from, long to) implements Serializable {

  static FileRange whole(URI file, long length) {
    return new FileRange(file, length, 0, length);
  }

  String name() {
    return Hadoop.name(new Path(file));
  }

  public long bytes() {
    return to - from;
  }

  /** This whole file in ranges of at most so many bytes, if its format allows that. */
  public List<FileRange> split(long bytes, Configuration hadoop, ReadOptions settings) {
    try {
      if (!TraceScanner.isSplittable(name(), open(0, hadoop), settings)) {
        return List.of(this);
      }
    } catch (IOException e) {
      throw InputFiles.unreadable(name(), e);
    }
    List<FileRange> ranges = new ArrayList<>();
    for (long start = 0; start < length; start += bytes) {
      ranges.add(new FileRange(file, length, start, Math.min(length, start + bytes)));
    }
    return ranges;
  }

  public SourceCounts scan(
      Configuration hadoop, ReadOptions settings, long requestsBefore, BatchConsumer consumer) {
    Emitter out = new Emitter(name(), settings, consumer).after(requestsBefore);
    try (InputStream beginning = open(0, hadoop)) {
      return bytes() == length
          ? TraceScanner.scan(beginning, out)
          : TraceScanner.scanRange(beginning, open(Math.max(0, from - 1), hadoop), from, to, out);
    } catch (IOException e) {
      throw InputFiles.unreadable(name(), e);
    }
  }

  private InputStream open(long position, Configuration hadoop) throws IOException {
    Path path = new Path(file);
    FSDataInputStream in = Hadoop.fileSystem(path, hadoop).open(path);
    try {
      if (position > 0) {
        in.seek(position);
      }
      return BoundedInputStream.builder().setInputStream(in).setMaxCount(length - position).get();
    } catch (IOException e) {
      try (in) {
        throw e;
      }
    }
  }
}
