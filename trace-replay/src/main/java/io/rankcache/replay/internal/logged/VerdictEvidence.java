package io.rankcache.replay.internal.logged;

import java.io.Serializable;

/**
 * What the order and kinds of a log's verdicts show, beyond their totals.
 *
 * @param bypassShare the share of the verdicts that say that the cache was not used
 * @param setsLifetimes whether logged lifetimes come from the verdicts, as the trace gives no TTLs
 */
public record VerdictEvidence(ImpliedLifetime implied, double bypassShare, boolean setsLifetimes)
    implements Serializable {}
