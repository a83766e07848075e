package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Exact IRP hit probabilities for N objects and B ranks, in O(N·B·2^B). A state r has probability
 * π(r) ∝ ∏ λ_r(j)^(B+1−j), where λ_r(j) is the rate of the object at rank j.
 *
 * <p>A forward and a backward pass add one object at a time, keeping a total weight for each set of
 * filled ranks (a bit mask). Forward vectors are recomputed from checkpoints to save memory.
 * Weights are scaled so that the likeliest state has weight 1 and no factor exceeds 1, so nothing
 * overflows, and whatever underflows is negligible.
 */
final class IrpExact {
  private static final double MAX_WORK = 1.05e9;
  private static final double CHECKPOINT_DOUBLES = 4e6;

  /** Smaller numbers are dropped, since subnormal products would be very slow. */
  private static final double NEGLIGIBLE = 1e-150;

  private final RateTable rates;
  private final int ranks;

  /** The B highest rates, descending. */
  private final double[] thresholds;

  private final int fanOut;

  /** The current object's weight at each rank. The last element is for not being cached. */
  private final double[] weights;

  private final double[] backward;
  private final double[] hits;

  IrpExact(RateTable rates, int capacity) {
    this.rates = rates;
    ranks = capacity;
    thresholds = highestRates(rates, capacity);
    int root = (int) Math.sqrt(rates.groups()) + 1;
    fanOut = (int) Math.max(3, Math.min(root, CHECKPOINT_DOUBLES / 2 / (1 << ranks)));
    weights = new double[ranks + 1];
    hits = new double[rates.groups()];
    backward = new double[1 << ranks];
    backward[backward.length - 1] = 1;
    double[] forward = new double[1 << ranks];
    forward[0] = 1;
    sweep(0, rates.groups(), forward);
  }

  static boolean isAffordable(long objects, long capacity) {
    return (double) objects * (double) capacity * Math.pow(2, (double) capacity) <= MAX_WORK;
  }

  Solution solution() {
    double total = backward[0];
    double[] unscaled = hits;
    return Solution.summed(rates, Method.RANK_SETS, group -> unscaled[group] / total);
  }

  /** The logarithm of the probability of a state, given the group in each rank. */
  double logProbability(int[] state) {
    double log = -Math.log(backward[0]);
    for (int rank = 0; rank < ranks; rank++) {
      log += (ranks - rank) * Numerics.logRatio(rates.rate(state[rank]), thresholds[rank]);
    }
    return log;
  }

  private static double[] highestRates(RateTable rates, int count) {
    double last = IrpBand.rateAtRank(rates, count);
    double[] above = rates.objectsAbove(last).mapToDouble(rates::rate).sorted().toArray();
    return IntStream.rangeClosed(1, count)
        .mapToDouble(rank -> rank <= above.length ? above[above.length - rank] : last)
        .toArray();
  }

  /** Runs the backward pass over groups [from, to), given the forward vector at {@code from}. */
  private void sweep(int from, int to, double[] forward) {
    if (to - from == 1) {
      retreat(from, forward);
      return;
    }
    int stride = (to - from - 1) / fanOut + 1;
    double[][] checkpoints = new double[(to - from - 1) / stride + 1][];
    checkpoints[0] = forward;
    for (int piece = 1; piece < checkpoints.length; piece++) {
      checkpoints[piece] = checkpoints[piece - 1].clone();
      for (int group = from + (piece - 1) * stride; group < from + piece * stride; group++) {
        advance(group, checkpoints[piece]);
      }
    }
    for (int piece = checkpoints.length - 1; piece >= 0; piece--) {
      int start = from + piece * stride;
      sweep(start, start + Math.min(stride, to - start), checkpoints[piece]);
      checkpoints[piece] = forward; // Frees the vector.
    }
  }

  private void advance(int group, double[] forward) {
    for (long copies = weigh(group); copies > 0; copies--) {
      for (int filled = forward.length - 1; filled >= 0; filled--) {
        double sum = weights[ranks] * forward[filled] + neighbours(forward, filled, filled);
        forward[filled] = sum < NEGLIGIBLE ? 0 : sum;
      }
    }
  }

  private void retreat(int group, double[] forward) {
    int all = backward.length - 1;
    for (long copies = weigh(group); copies > 0; copies--) {
      // The forward vector excludes this whole group, so only the last round's sum is kept.
      double cached = 0;
      for (int filled = 0; filled <= all; filled++) {
        double inside = neighbours(backward, filled, all ^ filled);
        cached += forward[filled] * inside;
        double sum = weights[ranks] * backward[filled] + inside;
        backward[filled] = sum < NEGLIGIBLE ? 0 : sum;
      }
      hits[group] = cached;
    }
  }

  /** Sums over the sets that differ from {@code filled} in one of the given ranks. */
  private double neighbours(double[] vector, int filled, int choices) {
    double sum = 0;
    for (int rest = choices; rest != 0; rest &= rest - 1) {
      sum += weights[Integer.numberOfTrailingZeros(rest)] * vector[filled ^ (rest & -rest)];
    }
    return sum;
  }

  /** Sets the weights for a group, and returns the number of its objects that are requested. */
  private long weigh(int group) {
    if (!rates.isRequested(group)) {
      return 0;
    }
    double rate = rates.rate(group);
    int home = ranks;
    while (home > 0 && thresholds[home - 1] <= rate) {
      home--;
    }
    Arrays.fill(weights, 0);
    weights[home] = 1;
    for (int rank = home - 1; rank >= 0 && weights[rank + 1] > NEGLIGIBLE; rank--) {
      weights[rank] = weights[rank + 1] * (rate / thresholds[rank]);
    }
    for (int rank = home; rank < ranks && weights[rank] > NEGLIGIBLE; rank++) {
      weights[rank + 1] = weights[rank] * (thresholds[rank] / rate);
    }
    return rates.count(group);
  }
}
