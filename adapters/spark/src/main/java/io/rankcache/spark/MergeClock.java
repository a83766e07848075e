package io.rankcache.spark;

import io.rankcache.trace.internal.parse.Emitter;
import java.io.Serializable;

/**
 * Gives a file's events sort keys, such that sorting all files' events reproduces a merge by time
 * on one machine. That merge keeps each file's own order, so an event sorts by the latest time seen
 * in its file so far. On a tie, a file that is still at its first time goes last.
 */
final class MergeClock implements Serializable {
  private static final long serialVersionUID = 1;

  private long first = Emitter.NO_TIME;
  private long latest = Emitter.NO_TIME;

  /** The sort key of the file's next event, which has this time. */
  long next(long time) {
    first = first == Emitter.NO_TIME ? time : first;
    latest = Math.max(latest, time);
    return 2 * latest + (latest == first ? 1 : 0);
  }

  /** A new clock that has seen the events of this one, and then those of another. */
  MergeClock then(MergeClock later) {
    MergeClock both = new MergeClock();
    both.first = first == Emitter.NO_TIME ? later.first : first;
    both.latest = Math.max(latest, later.latest);
    return both;
  }
}
