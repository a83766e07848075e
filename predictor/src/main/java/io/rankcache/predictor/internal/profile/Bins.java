package io.rankcache.predictor.internal.profile;

/** Histogram bins over non-negative longs, of a width that grows with the value. */
public final class Bins {
  private Bins() {}

  /** A value's bin, with 2^bits bins an octave. Values below 2^(bits + 1) get a bin each. */
  private static int index(long value, int bits) {
    int shift = Math.max(0, octave(value) - 1 - bits);
    return (shift << bits) + (int) (value >>> shift);
  }

  /** The bin of a gap over the whole trace: 64 to the octave. */
  static int fine(long gap) {
    return index(gap, 6);
  }

  /** The bin of a gap within one stretch: 8 to the octave, each made of whole fine bins. */
  public static int coarse(long gap) {
    return index(gap, 3);
  }

  /** The number of binary digits: 0 for 0, 1 for 1, 2 for 2 and 3, and so on. */
  public static int octave(long value) {
    return Long.SIZE - Long.numberOfLeadingZeros(value);
  }

  /** The quotient of positive numbers, rounded up. */
  public static long divideUp(long dividend, long divisor) {
    return (dividend - 1) / divisor + 1;
  }
}
