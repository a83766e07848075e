package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Solves a cache tree whose root holds one object and whose leaves evict at random. By Kesidis's
 * proposition, given the leaves' contents r_q, the root holds object R with probability Σ_q 1{R ∈
 * r_q} M_q/B_q ÷ Σ_q M_q, where leaf q has capacity B_q and, with those contents, miss rate M_q.
 *
 * <p>Dividing by the total miss rate M couples the leaves, but 1/M = ∫ e^(−sM) ds turns that into a
 * product over leaves. For each s, a leaf weighted by e^(−sM_q) is another {@link RandomModel},
 * with weights λ·e^(sλ). So no states are enumerated, and the leaves may be of any size.
 */
public final class OneObjectRoot {
  /** The trapezoid rule's error is about e^(−π²/step). */
  private static final double STEP = 0.3;

  private static final double FIRST_POINT = -3.4;
  private static final double LOG_NEGLIGIBLE = -30;

  private final int objects;
  private final List<Leaf> leaves = new ArrayList<>();

  public OneObjectRoot(int objects) {
    this.objects = objects;
  }

  /**
   * Adds a leaf that cannot hold all of its objects.
   *
   * @param places the root's number for each of the leaf's groups
   * @param unit the rate in which the flows are to be measured
   */
  public void addLeaf(Solver model, long capacity, int[] places, double unit) {
    leaves.add(new Leaf(model.spectrum(), capacity, places, unit));
  }

  /** Empty if the leaves miss too rarely to compute with. */
  public Optional<Flows> solve() {
    Flows flows = new Flows(objects);
    double logTotalRate = Double.NEGATIVE_INFINITY;
    for (Leaf leaf : leaves) {
      logTotalRate = Numerics.logSum(logTotalRate, leaf.logRate);
      Weighted plain = new Weighted(leaf, Double.NEGATIVE_INFINITY);
      for (int group = 0; group < leaf.places.length; group++) {
        flows.arrivals[leaf.places[group]] += leaf.spectrum.interpolate(plain.misses, group);
      }
    }
    if (!flows.isMeasurable()) {
      return Optional.empty();
    }
    // With log s = v − e^−v, the integrand vanishes within a few points on the left.
    double logRemaining = 0;
    for (double v = FIRST_POINT; logRemaining > LOG_NEGLIGIBLE; v += STEP) {
      logRemaining = addPoint(flows, v - Math.exp(-v) - logTotalRate, STEP * (1 + Math.exp(-v)));
    }
    return Optional.of(flows);
  }

  /** Adds one point of the integral over log s. Returns log E[e^(−sM)], the mass still to come. */
  private double addPoint(Flows flows, double logS, double width) {
    List<Weighted> weighted = leaves.stream().map(leaf -> new Weighted(leaf, logS)).toList();
    double logRemaining = weighted.stream().mapToDouble(leaf -> leaf.logTransform).sum();
    double weight = width * Math.exp(logRemaining);
    double[] held = new double[objects];
    double[] missed = new double[objects];
    for (int index = 0; index < leaves.size(); index++) {
      Leaf leaf = leaves.get(index);
      for (int group = 0; group < leaf.places.length; group++) {
        int object = leaf.places[group];
        double holds = weight * leaf.spectrum.interpolate(weighted.get(index).holds, group);
        double misses = leaf.spectrum.interpolate(weighted.get(index).misses, group);
        // A hit takes one leaf that holds the root's object and another that misses it.
        flows.hits[object] += holds * missed[object] + misses * held[object];
        flows.held[object] += holds;
        held[object] += holds;
        missed[object] += misses;
      }
    }
    return logRemaining;
  }

  private static final class Leaf {
    private final Spectrum spectrum;
    private final long capacity;
    private final int[] places;

    /** The logarithm of the leaf's total rate. */
    private final double logRate;

    private final double logNormalizer;

    Leaf(Spectrum spectrum, long capacity, int[] places, double unit) {
      this.spectrum = spectrum;
      this.capacity = capacity;
      this.places = places;
      logRate = -spectrum.logShareOf(unit);
      logNormalizer = new RandomModel(spectrum, capacity).logNormalizer(Double.NEGATIVE_INFINITY);
    }
  }

  /** A leaf whose states are reweighted by e^(−sM). The arrays are by node of its spectrum. */
  private static final class Weighted {
    /** log E[e^(−sM)], where M is the leaf's miss rate and E averages over its states. */
    private final double logTransform;

    /** The reweighted mean of sM/B if the object is cached, and of 0 if it is not. */
    private final double[] holds;

    /** The object's reweighted miss rate: λ times the chance that it is not cached. */
    private final double[] misses;

    Weighted(Leaf leaf, double logS) {
      Spectrum spectrum = leaf.spectrum;
      double logTilt = logS + leaf.logRate;
      RandomModel model =
          new RandomModel(spectrum, leaf.capacity, log -> log + Math.exp(logTilt + log));
      logTransform = model.logNormalizer(logTilt) - leaf.logNormalizer;

      // Each object's miss rate if objects were cached independently, times RandomModel's scale x.
      double[] wanted = new double[spectrum.nodes()];
      for (int node = 0; node < wanted.length; node++) {
        double logShare = spectrum.logShare(node);
        double logInverse = -logShare - model.logScale();
        wanted[node] = Math.exp(-Numerics.logSum(logInverse, Math.exp(logTilt + logShare)));
      }
      Occupancy occupancy = model.occupancy();
      double[] pairs = occupancy.exactly(leaf.capacity - 1).withoutPairs(spectrum, wanted);
      double holdUnit =
          Math.exp(logTilt - model.logScale()) / (double) leaf.capacity / model.full();
      holds = spectrum.atNodes(node -> holdUnit * occupancy.present(node) * pairs[node]);

      OccupancyEvent full = occupancy.exactly(leaf.capacity);
      double missUnit = Math.exp(leaf.logRate - model.logScale()) / model.full();
      misses = spectrum.atNodes(node -> missUnit * wanted[node] * full.without(node));
    }
  }
}
