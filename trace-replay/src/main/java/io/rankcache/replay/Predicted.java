package io.rankcache.replay;

import io.rankcache.predictor.Expiration;
import io.rankcache.predictor.Forecast;
import io.rankcache.predictor.Stationary;
import org.jspecify.annotations.Nullable;

/**
 * What the models say of one cache.
 *
 * @param byObject whether the stationary prediction has one group for each object
 * @param forecast null if there is no profile, or the models cannot represent the cache
 * @param unsettled a sentence, if the trace is too short for the cache to reach its steady state
 * @param expiration what the models were told removes entries, apart from eviction
 */
record Predicted(
    Stationary.Outcome stationary,
    boolean byObject,
    @Nullable Forecast forecast,
    @Nullable String unsettled,
    Expiration expiration) {}
