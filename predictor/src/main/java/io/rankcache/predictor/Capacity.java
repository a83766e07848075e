package io.rankcache.predictor;

import io.rankcache.EvictionPolicy;
import io.rankcache.internal.policy.PolicyTraits;
import org.jspecify.annotations.Nullable;

/**
 * How much a cache holds.
 *
 * @param amount at least 1
 * @param unit what the amount counts
 */
public record Capacity(long amount, Unit unit) {

  /** What a capacity counts. */
  public enum Unit {
    /** Objects, whatever their sizes. */
    ENTRIES,
    /** The sum of the objects' sizes. */
    BYTES
  }

  /**
   * Checks the amount.
   *
   * @throws IllegalArgumentException if it is below 1
   */
  public Capacity {
    if (amount < 1) {
      throw new IllegalArgumentException("a capacity must be at least 1, not " + amount);
    }
  }

  /** Room for this many objects. */
  public static Capacity entries(long entries) {
    return new Capacity(entries, Unit.ENTRIES);
  }

  /** Room for this many bytes. */
  public static Capacity bytes(long bytes) {
    return new Capacity(bytes, Unit.BYTES);
  }

  /** Whether the unit is bytes. */
  public boolean inBytes() {
    return unit == Unit.BYTES;
  }

  /**
   * Checks that a policy has a meaning at this capacity.
   *
   * @param sized whether the workload's objects have sizes
   * @throws IllegalArgumentException for a capacity in bytes with no sizes, or with a policy that
   *     counts entries
   */
  public void requireUsable(EvictionPolicy policy, boolean sized) {
    if (!inBytes()) {
      return;
    }
    if (policy.isRelative()) {
      throw new IllegalArgumentException(
          "policy '" + policy + "' needs a capacity in entries; with bytes give K, as in kru:64");
    }
    if (PolicyTraits.of(policy).needsFuture()) {
      throw new IllegalArgumentException(
          "policy '" + policy + "' needs a capacity in entries, not bytes");
    }
    if (!sized) {
      throw new IllegalArgumentException(
          "a capacity in bytes needs object sizes, and this input has none; give it in entries");
    }
  }

  // Written out, since a record's own equals and hashCode take tens of milliseconds to link.

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Capacity that && amount == that.amount && unit == that.unit;
  }

  @Override
  public int hashCode() {
    return 31 * Long.hashCode(amount) + Boolean.hashCode(inBytes());
  }
}
