package io.rankcache.trace.internal;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.io.InputFiles;
import io.rankcache.trace.internal.keys.BatchConsumer;
import io.rankcache.trace.internal.keys.ParsedBatch;
import io.rankcache.trace.internal.parse.Emitter;
import io.rankcache.trace.internal.parse.SourceCounts;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Decompresses and parses the sources a few batches ahead of the thread that numbers the keys. */
final class ParserThread implements Runnable, BatchConsumer, BatchStream {
  private static final int BATCHES = 8;
  private static final int MERGED_CAPACITY = 1024;

  private final List<Input> sources;
  private final ReadOptions settings;
  private final Thread thread = new Thread(this, "rankcache-parser");
  private final BlockingQueue<ParsedBatch> parsed = new ArrayBlockingQueue<>(BATCHES);
  private final BlockingQueue<ParsedBatch> free = new ArrayBlockingQueue<>(BATCHES);
  private final List<SourceCounts> sourceCounts = new ArrayList<>();
  private final AtomicLong bytesRead = new AtomicLong();
  private final ParsedBatch end = new ParsedBatch(0);
  private volatile @Nullable Throwable failure;
  private volatile boolean closed;
  private @Nullable ParsedBatch lent;
  private int made;
  private int capacity = ParsedBatch.CAPACITY;
  private int batches = BATCHES;
  private @Nullable Consumer<SourceCounts> checkpoints;

  ParserThread(List<Input> sources, ReadOptions settings) {
    this.sources = sources;
    this.settings = settings;
  }

  /** Starts a parser for one source of a merge. Many run at once, so each buffers little. */
  static ParserThread merged(
      Input source, ReadOptions settings, @Nullable Consumer<SourceCounts> checkpoints) {
    ParserThread parser = new ParserThread(List.of(source), settings);
    parser.capacity = MERGED_CAPACITY;
    parser.batches = 3;
    parser.checkpoints = checkpoints;
    return parser.start();
  }

  ParserThread start() {
    // The thread may be blocked on an idle pipe when the reader gives up.
    thread.setDaemon(true);
    thread.start();
    return this;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // The end is marked by one particular batch.
  public @Nullable ParsedBatch next() {
    if (lent != null) {
      free.add(lent);
    }
    try {
      ParsedBatch batch = parsed.poll(1, TimeUnit.SECONDS);
      // With the heap full, the thread can die without even marking the end.
      while (batch == null) {
        batch = thread.isAlive() || !parsed.isEmpty() ? parsed.poll(1, TimeUnit.SECONDS) : end;
      }
      lent = batch == end ? null : batch;
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
    if (failure instanceof RuntimeException e) {
      throw e;
    }
    if (failure instanceof Error e) {
      throw e;
    }
    return lent;
  }

  @Override
  public long bytesRead() {
    return bytesRead.get();
  }

  @Override
  public List<SourceCounts> sourceCounts() {
    return sourceCounts;
  }

  @Override
  public void run() {
    try {
      long left = settings.limit();
      for (int i = 0; i < sources.size() && left > 0; i++) {
        SourceCounts counts = scan(sources.get(i), settings.withLimit(left));
        sourceCounts.add(counts);
        left -= counts.requests();
      }
      parsed.put(end);
    } catch (InterruptedException e) {
      // Nobody is reading any more.
      Thread.currentThread().interrupt();
    } catch (RuntimeException | Error e) {
      failure = e;
      parsed.clear();
      parsed.add(end);
    }
  }

  private SourceCounts scan(Input source, ReadOptions limited) {
    try (InputStream in = new Counted(source.open())) {
      Emitter out =
          new Emitter(source.name(), limited, this).after(settings.limit() - limited.limit());
      if (checkpoints != null) {
        out.checkpointTo(checkpoints);
      }
      return TraceScanner.scan(in, out);
    } catch (IOException e) {
      throw InputFiles.unreadable(source.name(), e);
    }
  }

  @Override
  public ParsedBatch exchange(ParsedBatch batch) {
    try {
      parsed.put(batch);
      ParsedBatch next = free.poll();
      if (next != null) {
        return next;
      }
      // Each source brings one batch of its own and takes one away, so the total stays bounded.
      return ++made < batches ? new ParsedBatch(capacity) : free.take();
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  @Override
  public int capacity() {
    return capacity;
  }

  @Override
  public void close() {
    closed = true;
    thread.interrupt();
  }

  private static TraceException interrupted(InterruptedException e) {
    Thread.currentThread().interrupt();
    return new TraceException("reading was interrupted; run it again", e);
  }

  private final class Counted extends FilterInputStream {
    Counted(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] bytes, int from, int length) throws IOException {
      if (closed) {
        throw new InterruptedIOException();
      }
      int read = in.read(bytes, from, length);
      bytesRead.addAndGet(Math.max(read, 0));
      return read;
    }
  }
}
