package io.rankcache.predictor.internal.simulation;

import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/**
 * Two capacities on either side of a target hit ratio. Every search for a capacity narrows a
 * bracket, and picks its own trial points: by the secant method, by bisection or at round sizes.
 *
 * @param <P> a capacity, with whatever was measured there
 */
public record Bracket<P>(P tooSmall, P enough) {
  /**
   * Replaces one end with each trial point, until {@code trial} gives no more.
   *
   * @param trial gives a point between the two ends, or nothing to end the search
   */
  public Bracket<P> narrow(BiFunction<P, P, Optional<P>> trial, Predicate<P> isEnough) {
    Bracket<P> ends = this;
    while (true) {
      P next = trial.apply(ends.tooSmall, ends.enough).orElse(null);
      if (next == null) {
        return ends;
      }
      ends =
          isEnough.test(next)
              ? new Bracket<>(ends.tooSmall, next)
              : new Bracket<>(next, ends.enough);
    }
  }
}
