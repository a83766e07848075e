package io.rankcache.predictor.internal.simulation;

/** The hash mixer of samples and tables. Recordings and seeded samples depend on its exact bits. */
public final class Hashing {
  private Hashing() {}

  /** SplitMix64's finaliser: a bijection in which each bit of the result depends on every bit. */
  public static long mix(long value) {
    long mixed = (value ^ value >>> 30) * 0xBF58476D1CE4E5B9L;
    mixed = (mixed ^ mixed >>> 27) * 0x94D049BB133111EBL;
    return mixed ^ mixed >>> 31;
  }
}
