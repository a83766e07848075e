package io.rankcache.replay.internal.sizing;

import io.rankcache.predictor.Capacity;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Chooses round capacities at which to measure, on a logarithmic axis. */
final class CapacitySteps {
  private static final MathContext TWO_DIGITS = new MathContext(2);

  /** Capacities within this factor of each other are not worth telling apart. */
  private static final double CLOSE = 1.05;

  private CapacitySteps() {}

  /**
   * The capacities to add to the known ones, so that about {@code steps} of them run evenly up to
   * exactly {@code top}. They start at {@code bottom} if there are steps to spare.
   */
  static List<Capacity> fill(List<Capacity> known, long bottom, Capacity top, int steps) {
    TreeSet<Long> all = new TreeSet<>();
    known.forEach(capacity -> all.add(capacity.amount()));
    all.add(top.amount());
    if (steps - all.size() > 2 && (double) all.first() > 1.5 * (double) bottom) {
      all.add(round((double) bottom, top.unit()).amount());
    }
    double[] ends = all.stream().mapToDouble(Math::log).toArray();
    int[] parts = new int[ends.length - 1];
    Arrays.fill(parts, 1);
    for (int count = ends.length; count < steps && parts.length > 0; count++) {
      // Add a step to the interval with the widest steps. Near ties go to the larger capacities,
      // which matter more.
      IntToDoubleFunction width = i -> (ends[i + 1] - ends[i]) / parts[i];
      parts[
          IntStream.range(0, parts.length)
              .reduce((a, b) -> width.applyAsDouble(a) > CLOSE * width.applyAsDouble(b) ? a : b)
              .orElseThrow()]++;
    }
    for (int i = 0; i < parts.length; i++) {
      for (int part = 1; part < parts[i]; part++) {
        double amount = Math.exp(ends[i] + (ends[i + 1] - ends[i]) * part / parts[i]);
        all.add(Math.min(top.amount(), round(amount, top.unit()).amount()));
      }
    }
    return all.stream()
        .map(amount -> new Capacity(amount, top.unit()))
        .filter(step -> !known.contains(step))
        .toList();
  }

  /**
   * A round capacity about {@code share} of the way from {@code low}, which may be 0, to {@code
   * high}. It aims at least 5% from each end, and is empty if the ends are too close.
   */
  static Optional<Capacity> between(long low, Capacity high, double share) {
    double top = (double) high.amount();
    if (top <= CLOSE * (double) low) {
      return Optional.empty();
    }
    double wanted = low == 0 ? top * share : (double) low * Math.pow(top / (double) low, share);
    double apart = Math.min(top / CLOSE, Math.max((double) low * CLOSE, wanted));
    // Rounding can land on an end, and then the next round capacity is tried.
    return DoubleStream.of(apart, apart * CLOSE, apart / CLOSE, ((double) low + top) / 2)
        .mapToObj(amount -> round(amount, high.unit()))
        .filter(capacity -> capacity.amount() > low && capacity.amount() < high.amount())
        .findFirst();
  }

  /** Rounds to two significant digits. Bytes are rounded in binary units, as in 1.5 MiB. */
  private static Capacity round(double amount, Capacity.Unit unit) {
    int shift = unit == Capacity.Unit.BYTES ? Math.max(0, Math.getExponent(amount)) / 10 * 10 : 0;
    double digits = BigDecimal.valueOf(Math.scalb(amount, -shift)).round(TWO_DIGITS).doubleValue();
    return new Capacity(Math.max(1, Math.round(Math.scalb(digits, shift))), unit);
  }
}
