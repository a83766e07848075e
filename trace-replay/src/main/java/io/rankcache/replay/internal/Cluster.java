package io.rankcache.replay.internal;

import io.rankcache.predictor.internal.simulation.RequestBatch;
import io.rankcache.replay.RemoteTrace;
import io.rankcache.trace.internal.ReadCounts;
import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The machines that hold a trace, as a study sees them. The Spark adapter implements this. */
public interface Cluster extends RemoteTrace {
  /** The whole trace, which can be read once. */
  interface Feed {
    /** Passes on every event, and then returns the objects' sizes, or null if there are none. */
    long @Nullable [] read(Consumer<RequestBatch> sink);
  }

  /** Work that is sent to several machines, each of which does a share of it. */
  interface Task<R> extends Serializable {
    /** The most shares into which the work can be split. */
    int mostShares();

    boolean needsTimes();

    /**
     * Does one share, counted from 0.
     *
     * @param heartbeat is run often, and may throw to end the task
     */
    R run(int share, int shares, Feed feed, Runnable heartbeat);
  }

  ReadCounts counts();

  /** The distinct keys with queries ignored. */
  long paths();

  /** Returns the result of each share, in their order. */
  <R extends Serializable> List<R> run(Task<R> task, Class<R> type);
}
