package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;

/**
 * Estimates how many requests an empty cache needs before its hit ratio stays within one point of
 * the stationary ratio. Every policy first fills with the first B distinct objects. kRU, IRP and
 * kRP are then slow to replace them.
 *
 * <p>Under IRP and kRP a newcomer stays only if it is requested again before the next miss, which
 * for a share p of the requests and a miss ratio m happens at the rate p²/(p + m). The wait that
 * this gives is halved for IRP and quartered for kRP, to match simulations of Zipf caches.
 */
final class Settling {
  private static final double TOLERANCE = 0.01;

  /** How much sooner simulated Zipf caches settle than admissions alone would suggest. */
  private static final double IRP_SPEEDUP = 2;

  private static final double KRP_SPEEDUP = 4;

  private final Spectrum spectrum;
  private final double logFillTime;

  Settling(Spectrum spectrum, long capacity) {
    this.spectrum = spectrum;
    logFillTime = logTimeToSee(capacity);
  }

  /** The requests that a cache that never evicts needs to come within TOLERANCE of a hit ratio. */
  double whileFilling(double hitRatio) {
    return Math.exp(firstLogTime(at -> seenShare(at) >= hitRatio - TOLERANCE));
  }

  /**
   * A newly filled kRU cache hits above its stationary ratio, as popular objects lie below rank K.
   * Each stays there until its next request, after which it is no likelier there than any other.
   */
  double kru(long victimRank, double hitRatio) {
    if (seenShare(logFillTime) - hitRatio <= TOLERANCE) {
      return whileFilling(hitRatio);
    }
    double logTopTime = logTimeToSee(victimRank);
    double[] belowTop = atNodes(log -> 1 - Numerics.arrived(log + logTopTime));
    double[] first =
        atNodes(log -> Numerics.arrived(log + logFillTime) - Numerics.arrived(log + logTopTime));
    double lower = spectrum.sum(node -> first[node]);
    double settled = lower / spectrum.sum(node -> belowTop[node]) * share(belowTop);
    double logWait =
        firstLogTime(
            at -> {
              double[] renewed = atNodes(log -> Numerics.arrived(log + at));
              double kept =
                  spectrum.sum(node -> first[node] * renewed[node])
                      / spectrum.sum(node -> belowTop[node] * renewed[node]);
              double[] held =
                  spectrum.atNodes(
                      node -> first[node] + renewed[node] * (kept * belowTop[node] - first[node]));
              return share(held) - settled <= TOLERANCE;
            });
    return Math.exp(logFillTime) + Math.exp(logWait);
  }

  /**
   * IRP and kRP begin below their stationary ratio. A popular object that missed the filling stays
   * only if it is requested twice with no other miss between, which happens at the rate p²/(p + m)
   * for a miss ratio m.
   */
  double rankProgress(double logBoundaryShare, int step, double hitRatio) {
    double gap = hitRatio - seenShare(logFillTime);
    if (gap <= TOLERANCE) {
      return whileFilling(hitRatio);
    }
    double logMisses = Math.log(1 - hitRatio + gap / 2);
    double[] wanted =
        atNodes(
            log ->
                (1 - Numerics.arrived(log + logFillTime))
                    / (1 + Math.exp(4 * (logBoundaryShare - log))));
    double logWait =
        firstLogTime(
            at -> {
              double[] left =
                  atNodes(
                      log -> 1 - Numerics.arrived(at + 2 * log - Numerics.logSum(log, logMisses)));
              Arrays.setAll(left, node -> left[node] * wanted[node]);
              return gap * share(left) <= TOLERANCE * share(wanted);
            });
    return Math.exp(logFillTime) + Math.exp(logWait) / (step == 1 ? IRP_SPEEDUP : KRP_SPEEDUP);
  }

  /** The log of the time by which about this many distinct objects have been requested. */
  private double logTimeToSee(long objects) {
    return firstLogTime(at -> LruModel.requestedWithin(spectrum, at).excessOver(objects) > -0.5);
  }

  private double seenShare(double logTime) {
    return share(atNodes(log -> Numerics.arrived(log + logTime)));
  }

  /** The share of requests that hit, given the chance at each node that an object is held. */
  private double share(double[] held) {
    return spectrum.sum(node -> Math.exp(spectrum.logShare(node)) * held[node]);
  }

  private double[] atNodes(DoubleUnaryOperator ofLogShare) {
    return spectrum.atNodes(node -> ofLogShare.applyAsDouble(spectrum.logShare(node)));
  }

  private double firstLogTime(DoublePredicate reached) {
    return Numerics.turningPoint(-1, 2 * LruModel.latest(spectrum), reached);
  }
}
