package io.rankcache.internal.policy.adaptive;

/**
 * Gives a key its next {@link KeyState} when it is requested.
 *
 * <p>A key's frequency counts its requests and halves as time passes. The score holds it as a tiny
 * float, with 32 steps to each doubling from 1 to 256. Scores are rounded up or down at random, or
 * small changes would never add up.
 */
final class Classifier {
  /** Requests less than this many capacities apart are a burst, which counts once. */
  private static final double BURST = 0.1;

  /** The half-life of a frequency, in capacities. */
  private static final double HALF_LIFE = 64;

  /** A smaller cache would forget before it could tell its frequent keys apart. */
  private static final double SHORTEST_HALF_LIFE = 32_000;

  private static final double LN_2 = StrictMath.log(2);
  private static final int SCORE_SHIFT = 18;
  private static final int ONE = Float.floatToRawIntBits(1);
  private static final int MAX_SCORE = 255;

  /** Starts each level just under a power of two, since a count of 4 soon decays to 3.9. */
  private static final int LEVEL_OFFSET = 6;

  private static final int AFTER_HIT = KeyState.NEW;
  private static final int AFTER_MISS = KeyState.NEW + 1;
  private static final int AFTER_NEW = KeyState.NEW + 2;

  /** By the bin of the gap since a key's last request: the share of its frequency that is left. */
  private final float[] kept = new float[KeyState.BINS];

  /** By the bin of that gap: what a request adds to the frequency, which is 0 within a burst. */
  private final float[] gained = new float[KeyState.BINS];

  private int classOfNextNewKey = AFTER_HIT;
  private int burstBins;
  private int dither;

  Classifier(int seed) {
    dither = seed;
  }

  void rescale(RequestClock clock) {
    burstBins = KeyState.bin((int) clock.toTicks(BURST * clock.capacity()) + 1);
    double halfLife = clock.toTicks(Math.max(SHORTEST_HALF_LIFE, HALF_LIFE * clock.capacity()));
    for (int bin = 0; bin < KeyState.BINS; bin++) {
      double gap = (KeyState.binStart(bin) + KeyState.binStart(bin + 1)) / 2;
      kept[bin] = bin < burstBins ? 1 : (float) StrictMath.exp(-LN_2 * gap / halfLife);
      gained[bin] = bin < burstBins ? 0 : 1;
    }
  }

  /** The state of a key with no known past. Runs of new keys, as in a scan, get their own class. */
  int firstRequest(int now) {
    int state = KeyState.of(now, classOfNextNewKey, 0);
    classOfNextNewKey = AFTER_NEW;
    return state;
  }

  /** Uses tables, as a branch on the gap is mispredicted too often; see {@code CacheSpeed}. */
  int nextRequest(int state, int now, boolean hit) {
    classOfNextNewKey = hit ? AFTER_HIT : AFTER_MISS;
    int gap = KeyState.bin(KeyState.age(state, now));
    float frequency = Float.intBitsToFloat(ONE + (KeyState.score(state) << SCORE_SHIFT));
    dither += AdaptiveRanking.GOLDEN_STEP;
    int rounded =
        Float.floatToRawIntBits(frequency * kept[gap] + gained[gap])
            + (dither >>> (Integer.SIZE - SCORE_SHIFT));
    int score = Math.min(MAX_SCORE, (rounded - ONE) >> SCORE_SHIFT);
    int level = Math.min(KeyState.LEVELS - 1, (score + LEVEL_OFFSET) >> 5);
    // If a burst began with a miss, hits within that burst leave the key in a MISSED class.
    int staysMissed = ((gap - burstBins) & (KeyState.keyClass(state) - KeyState.HIT)) >> 31;
    int first =
        hit ? KeyState.HIT + (staysMissed & (KeyState.MISSED - KeyState.HIT)) : KeyState.MISSED;
    return KeyState.of(now, first + level, score);
  }
}
