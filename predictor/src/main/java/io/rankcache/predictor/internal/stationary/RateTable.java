package io.rankcache.predictor.internal.stationary;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The validated arrays of {@code Rates}. A <em>group</em> is objects of one rate and size. */
public final class RateTable {
  private static final long MAX_OBJECTS = 1L << 62;

  private final double[] rates;
  private final long @Nullable [] counts;
  private final long @Nullable [] sizes;
  private final @Nullable String caveat;
  private final long objects;
  private final double highest;
  private final double highestWithBytes;
  private final double lowest;

  /**
   * Validates the arrays and keeps them uncopied. Without counts, each group is one object.
   *
   * @param caveat why no prediction from these rates may be called exact, in a few words
   */
  public RateTable(
      double[] rates, long @Nullable [] counts, long @Nullable [] sizes, @Nullable String caveat) {
    this.rates = rates;
    this.caveat = caveat;
    this.counts = checked(counts, rates.length, "count");
    this.sizes = checked(sizes, rates.length, "size");
    long total = 0;
    double high = 0;
    double highWithBytes = 0;
    double low = Double.MAX_VALUE;
    for (int group = 0; group < rates.length; group++) {
      double rate = rates[group];
      if (!(rate >= 0 && rate <= Double.MAX_VALUE)) {
        throw new IllegalArgumentException(
            "the rate at index " + group + " is " + rate + "; give a finite number, 0 or more");
      }
      if (isRequested(group)) {
        if (count(group) > MAX_OBJECTS - total) {
          throw new IllegalArgumentException("the counts add up to more than 2^62; give fewer");
        }
        total += count(group);
        high = rate > high ? rate : high;
        low = rate < low ? rate : low;
        if (sizes != null && sizes[group] > 0 && rate > highWithBytes) {
          highWithBytes = rate;
        }
      }
    }
    if (total == 0) {
      throw new IllegalArgumentException("no object is ever requested; give one a rate above 0");
    }
    objects = total;
    highest = high;
    highestWithBytes = highWithBytes;
    lowest = low;
  }

  private static long @Nullable [] checked(long @Nullable [] values, int groups, String noun) {
    if (values == null) {
      return null;
    }
    if (values.length != groups) {
      throw new IllegalArgumentException(
          "there are %s rates but %s %ss; give one for each"
              .formatted(groups, values.length, noun));
    }
    for (int group = 0; group < groups; group++) {
      if (values[group] < 0) {
        throw new IllegalArgumentException(
            "the %s at index %s is %s; give 0 or more".formatted(noun, group, values[group]));
      }
    }
    return values;
  }

  public int groups() {
    return rates.length;
  }

  public long objects() {
    return objects;
  }

  public double rate(int group) {
    return rates[group];
  }

  public long count(int group) {
    return counts == null ? 1 : counts[group];
  }

  public boolean hasSizes() {
    return sizes != null;
  }

  public long size(int group) {
    if (sizes == null) {
      throw new IllegalStateException("these rates have no sizes");
    }
    return sizes[group];
  }

  public @Nullable String caveat() {
    return caveat;
  }

  public boolean isRequested(int group) {
    return rates[group] > 0 && (counts == null || counts[group] > 0);
  }

  public double highest() {
    return highest;
  }

  /** Each group whose rate exceeds {@code rate}, in order, repeated once per object. */
  IntStream objectsAbove(double rate) {
    return IntStream.range(0, rates.length)
        .filter(group -> rates[group] > rate)
        .flatMap(group -> IntStream.generate(() -> group).limit(count(group)));
  }

  /** The lowest rate above zero. */
  public double lowest() {
    return lowest;
  }

  /** The highest rate of an object that has any bytes, or 0. */
  public double highestWithBytes() {
    return highestWithBytes;
  }

  /** A copy in which groups not chosen have rate 0. At least one requested group must be chosen. */
  RateTable restrictedTo(IntPredicate chosen) {
    double[] kept = new double[rates.length];
    Arrays.setAll(kept, group -> chosen.test(group) ? rates[group] : 0);
    return new RateTable(kept, counts, sizes, caveat);
  }
}
