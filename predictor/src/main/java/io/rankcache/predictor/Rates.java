package io.rankcache.predictor;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * How often each object is requested, and perhaps how large it is.
 *
 * <pre>{@code
 * Rates catalogue = Rates.zipf(0.75, 1_000_000);
 * Rates tiers = Rates.ofGroups(new double[] {50, 0.01}, new long[] {1_000, 8_000_000_000L});
 * }</pre>
 *
 * <p>Objects come in <em>groups</em>, numbered from 0, whose members share a rate and a size.
 * Unless counts are given, each group is one object. Only the ratios between rates matter, so any
 * unit will do. Instances are immutable.
 */
public final class Rates {
  private static final long MAX_OBJECTS = 1L << 62;

  private final double[] rates;
  private final long @Nullable [] counts;
  private final long @Nullable [] sizes;
  private final @Nullable String caveat;
  private final long objects;
  private final double highest;
  private final double highestWithBytes;
  private final double lowest;

  private Rates(double[] rates, long @Nullable [] counts, long @Nullable [] sizes) {
    this(rates, counts, sizes, null);
  }

  private Rates(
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

  /**
   * One object for each rate.
   *
   * @throws IllegalArgumentException if a rate is negative or not finite, or none is positive
   */
  public static Rates of(double... rates) {
    return new Rates(rates.clone(), null, null);
  }

  /**
   * One object for each rate, with its size in bytes.
   *
   * @throws IllegalArgumentException as {@link #of(double...)} does, or if a size is negative or
   *     the lengths differ
   */
  public static Rates of(double[] rates, long[] sizes) {
    return new Rates(rates.clone(), null, sizes.clone());
  }

  /**
   * {@code counts[g]} objects, each of which is requested at {@code rates[g]}.
   *
   * @throws IllegalArgumentException as {@link #of(double...)} does, or if a count is negative, the
   *     counts add up to more than 2^62, or the lengths differ
   */
  public static Rates ofGroups(double[] rates, long[] counts) {
    return new Rates(rates.clone(), counts.clone(), null);
  }

  /**
   * Groups whose objects each have {@code sizes[g]} bytes.
   *
   * @throws IllegalArgumentException as {@link #ofGroups(double[], long[])} does, or if a size is
   *     negative
   */
  public static Rates ofGroups(double[] rates, long[] counts, long[] sizes) {
    return new Rates(rates.clone(), counts.clone(), sizes.clone());
  }

  /**
   * Zipf's law: the object at index n − 1 has the rate n<sup>−exponent</sup>.
   *
   * @throws IllegalArgumentException if the exponent is negative or not finite, if there is no
   *     object, or if the last rate is too small for a {@code double}
   */
  public static Rates zipf(double exponent, int objects) {
    if (!(exponent >= 0 && Double.isFinite(exponent))) {
      throw new IllegalArgumentException(
          "a Zipf exponent must be a finite number, 0 or more, not " + exponent);
    }
    if (objects < 1) {
      throw new IllegalArgumentException("there must be at least 1 object, not " + objects);
    }
    if (Math.pow(objects, -exponent) < Double.MIN_NORMAL) {
      throw new IllegalArgumentException(
          "Zipf exponent %s leaves the last of %s objects a rate below 1e-308; lower one of the two"
              .formatted(exponent, objects));
    }
    double[] rates = new double[objects];
    for (int index = 0; index < objects; index++) {
      rates[index] = Math.pow(index + 1.0, -exponent);
    }
    return new Rates(rates, null, null);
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

  /** The number of groups, which is the length of the arrays that were given. */
  public int groups() {
    return rates.length;
  }

  /** The number of objects whose rate is positive. */
  public long objects() {
    return objects;
  }

  /**
   * The rate of each object in a group.
   *
   * @throws IndexOutOfBoundsException if there is no such group
   */
  public double rate(int group) {
    return rates[group];
  }

  /**
   * The number of objects in a group.
   *
   * @throws IndexOutOfBoundsException if there is no such group
   */
  public long count(int group) {
    Objects.checkIndex(group, rates.length);
    return counts == null ? 1 : counts[group];
  }

  /** Whether sizes were given. */
  public boolean hasSizes() {
    return sizes != null;
  }

  /**
   * The size in bytes of each object in a group.
   *
   * @throws IllegalStateException if there are no sizes
   * @throws IndexOutOfBoundsException if there is no such group
   */
  public long size(int group) {
    if (sizes == null) {
      throw new IllegalStateException("these rates have no sizes");
    }
    return sizes[group];
  }

  /** The same rates, from which no prediction may be called exact, for a reason of a few words. */
  Rates approximate(String why) {
    return new Rates(rates, counts, sizes, why);
  }

  @Nullable String caveat() {
    return caveat;
  }

  boolean isRequested(int group) {
    return rates[group] > 0 && (counts == null || counts[group] > 0);
  }

  double highest() {
    return highest;
  }

  /** The lowest rate above zero. */
  double lowest() {
    return lowest;
  }

  /** The highest rate of an object that has any bytes, or 0. */
  double highestWithBytes() {
    return highestWithBytes;
  }

  /** The same groups, of which only the chosen are requested. One must remain. */
  Rates restrictedTo(IntPredicate chosen) {
    double[] kept = new double[rates.length];
    Arrays.setAll(kept, group -> chosen.test(group) ? rates[group] : 0);
    return new Rates(kept, counts, sizes, caveat);
  }
}
