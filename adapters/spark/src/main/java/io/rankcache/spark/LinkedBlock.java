package io.rankcache.spark;

import java.io.Serializable;

/**
 * A block with its keys' figures over the whole trace, so that it can be processed alone. The
 * arrays are indexed by the block's own key numbers. A position counts events; a gap counts the
 * requests from one request for a key to the next.
 *
 * @param start the position of the block's first event
 * @param requestsBefore the requests in earlier blocks
 * @param origins the position of the key's first event in the whole trace, which serves as its id
 * @param gaps the gap before the key's first request in this block; 0 if there was none before
 * @param previousGaps the gap before that, rounded down to a power of two; 0 if there was none
 * @param counts in the key's first block, its requests in the whole trace; elsewhere 0
 * @param objectPositions in the key's first block, the position of its first request or write; -1
 *     elsewhere, and if it has neither
 * @param evidence the best evidence of the key's size in the whole trace
 */
@SuppressWarnings("ArrayRecordComponent") // Columns of primitives, never compared.
record LinkedBlock(
    long start,
    long requestsBefore,
    RequestBlock block,
    long[] origins,
    long[] gaps,
    long[] previousGaps,
    long[] counts,
    long[] objectPositions,
    long[] evidence)
    implements Serializable {

  /** Whether this is the first block of a key that is ever requested or written. */
  boolean isNewObject(int id) {
    return objectPositions[id] >= 0;
  }
}
