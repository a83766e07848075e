package io.rankcache.replay;

import io.rankcache.predictor.Profile;

/**
 * A trace that other machines hold and replay. Only rankcache's Spark adapter may implement it, and
 * a study refuses any other. Use that adapter's {@code SparkTrace}.
 */
public interface RemoteTrace {
  /** The trace's profile, from which any predictions come. */
  Profile profile();
}
