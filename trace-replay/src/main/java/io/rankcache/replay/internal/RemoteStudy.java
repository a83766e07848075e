package io.rankcache.replay.internal;

import io.rankcache.predictor.Profile;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Study;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.TraceSink;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A study whose caches are replayed in other processes, by the code that a study runs in its own.
 * Each task is sent the study and the whole trace, and sends back a small part.
 */
public interface RemoteStudy extends Serializable {

  /** A trace that can be read once. */
  interface Feed {
    /** Passes on every request, and then returns the objects' sizes, or null if there are none. */
    long @Nullable [] read(TraceSink sink);
  }

  /** What one task found. Only the study that made it can read it. */
  interface Part extends Serializable {}

  /** Makes remote studies from within the study's own package. */
  interface Planner {
    /** See {@link RemoteStudy#of}. */
    RemoteStudy plan(Study study, Reading trace, boolean comparing);
  }

  /**
   * Plans a replay, or a comparison, of a trace that was read elsewhere.
   *
   * @throws IllegalArgumentException if the study is per object, or a policy cannot be made from
   *     its name
   * @throws TraceException if the study needs sizes or times that the trace lacks
   */
  static RemoteStudy of(Study study, Reading trace, boolean comparing) {
    // Found by name, since a public way in would be one that users could come to rely on.
    Planner planner;
    try {
      var constructor =
          Class.forName(Study.class.getPackageName() + ".SpreadStudy$Planning")
              .asSubclass(Planner.class)
              .getDeclaredConstructor();
      constructor.setAccessible(true);
      planner = constructor.newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the replay library is incomplete", e);
    }
    return planner.plan(study, trace, comparing);
  }

  /** How many caches there are, and so the most tasks that can be of use. */
  int caches();

  /** Whether the feed must give times. */
  boolean needsTimes();

  /**
   * Replays one task's caches in turn, on this thread.
   *
   * @param task from 0
   * @param heartbeat is run often, and may throw to end the task
   * @throws TraceException if the warm-up covers the trace
   */
  Part replay(int task, int tasks, Feed feed, Runnable heartbeat);

  /**
   * Joins the parts and, for a comparison, predicts from the profile.
   *
   * @param parts one from each task, in their order
   * @param paths the trace's distinct keys with queries ignored
   */
  Findings findings(List<Part> parts, Profile profile, long paths);
}
