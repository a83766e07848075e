package io.rankcache.internal.policy.adaptive;

import io.rankcache.internal.policy.SlotList;
import java.util.Arrays;

/**
 * The slots' weights, rounded down by under a fifth so that each fits in a byte: a float's exponent
 * and two bits of its fraction. They take no room while every weight has been 1.
 */
final class Weights {
  private static final int SHIFT = 21;
  private static final int ONE = Float.floatToRawIntBits(1);

  private byte[] codes = new byte[0];

  /** The sum of (weight - 1) over all slots. */
  private double excess;

  boolean vary() {
    return codes.length > 0;
  }

  float get(int slot) {
    return slot < codes.length ? Float.intBitsToFloat(ONE + ((codes[slot] & 255) << SHIFT)) : 1;
  }

  /** A slot that leaves must be set to 1, which takes its weight out of the mean. */
  void set(int slot, long weight) {
    if (slot >= codes.length) {
      if (weight <= 1) {
        return;
      }
      codes = Arrays.copyOf(codes, SlotList.grownLength(slot));
    }
    excess -= get(slot) - 1.0;
    codes[slot] = (byte) ((Float.floatToRawIntBits((float) Math.max(1, weight)) - ONE) >> SHIFT);
    excess += get(slot) - 1.0;
  }

  double mean(int slots) {
    return 1 + Math.max(0, excess) / Math.max(1, slots);
  }
}
