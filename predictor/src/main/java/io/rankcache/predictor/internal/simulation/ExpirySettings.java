package io.rankcache.predictor.internal.simulation;

import java.io.Serializable;

/**
 * When the entries of a simulated, live or recorded cache expire. Times are in microseconds, and
 * {@link RequestBatch#FOREVER} means none. An entry has expired from the moment that its time has
 * passed.
 *
 * @param afterWrite the time to live since an entry was loaded or written
 * @param afterAccess the time since it was last used
 * @param variable whether each entry has a lifetime of its own, in place of {@code afterWrite}
 */
public record ExpirySettings(long afterWrite, long afterAccess, boolean variable)
    implements Serializable {
  public static final ExpirySettings NONE =
      new ExpirySettings(RequestBatch.FOREVER, RequestBatch.FOREVER, false);

  public boolean isNone() {
    return afterWrite == RequestBatch.FOREVER && afterAccess == RequestBatch.FOREVER && !variable;
  }
}
