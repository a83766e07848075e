package io.rankcache.replay.internal.random;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;

/**
 * The uses of random numbers. One seed gives each an unrelated stream, so that a trace generated
 * and then shuffled with the default seed is not shuffled by the numbers that made it.
 */
public enum Randomness {
  /** The order of a shuffled trace. */
  SHUFFLE(1),
  /** The requests of a synthetic trace. */
  REQUESTS(2);

  private final long stream;

  Randomness(long stream) {
    this.stream = stream;
  }

  public UniformRandomProvider seeded(long seed) {
    return RandomSource.XO_SHI_RO_256_PP.create(mix(mix(seed) + stream));
  }

  /** A one-to-one scramble in which every bit of the result depends on every bit of the value. */
  public static long mix(long value) {
    long mixed = (value + 0x9E3779B97F4A7C15L) * 0xBF58476D1CE4E5B9L;
    mixed = (mixed ^ (mixed >>> 29)) * 0x94D049BB133111EBL;
    mixed = (mixed ^ (mixed >>> 32)) * 0xBF58476D1CE4E5B9L;
    return mixed ^ (mixed >>> 29);
  }
}
