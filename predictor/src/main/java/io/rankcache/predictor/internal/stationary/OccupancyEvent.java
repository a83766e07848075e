package io.rankcache.predictor.internal.stationary;

/**
 * The event that an {@link Occupancy} count lies in a range, as a short Fourier sum. Dividing each
 * term by one object's factor leaves that object out of the count.
 */
final class OccupancyEvent {
  private final Occupancy occupancy;
  private final double constant;

  /** z − 1 at each frequency. */
  private final double[] stepRe;

  private final double[] stepIm;
  private final double[] termRe;
  private final double[] termIm;
  private double probability;

  OccupancyEvent(Occupancy occupancy, double constant, int terms) {
    this.occupancy = occupancy;
    this.constant = constant;
    probability = constant;
    stepRe = new double[terms];
    stepIm = new double[terms];
    termRe = new double[terms];
    termIm = new double[terms];
  }

  void set(int term, double zMinusOneRe, double zMinusOneIm, double re, double im) {
    stepRe[term] = zMinusOneRe;
    stepIm[term] = zMinusOneIm;
    termRe[term] = re;
    termIm[term] = im;
    probability += re;
  }

  double probability() {
    return probability;
  }

  /** The probability of the event when one object of this node is left out of the count. */
  double without(int node) {
    double present = occupancy.present(node);
    if (present < 1e-17) {
      return probability;
    }
    double sum = constant;
    for (int term = 0; term < termRe.length; term++) {
      double re = 1 + present * stepRe[term];
      double im = present * stepIm[term];
      sum += (termRe[term] * re + termIm[term] * im) / (re * re + im * im);
    }
    return sum;
  }

  /**
   * For an object n at each node, the sum over every other object m of {@code amounts[m]} times the
   * probability when neither n nor m is counted.
   */
  double[] withoutPairs(Spectrum spectrum, double[] amounts) {
    double total = spectrum.sum(node -> amounts[node]);
    double[] sums = spectrum.atNodes(node -> constant * (total - amounts[node]));
    double[] inverseRe = new double[sums.length];
    double[] inverseIm = new double[sums.length];
    for (int term = 0; term < termRe.length; term++) {
      double allRe = 0;
      double allIm = 0;
      for (int node = 0; node < sums.length; node++) {
        double re = 1 + occupancy.present(node) * stepRe[term];
        double im = occupancy.present(node) * stepIm[term];
        inverseRe[node] = re / (re * re + im * im);
        inverseIm[node] = -im / (re * re + im * im);
        allRe += spectrum.weight(node) * amounts[node] * inverseRe[node];
        allIm += spectrum.weight(node) * amounts[node] * inverseIm[node];
      }
      for (int node = 0; node < sums.length; node++) {
        double othersRe = allRe - amounts[node] * inverseRe[node];
        double othersIm = allIm - amounts[node] * inverseIm[node];
        sums[node] +=
            (termRe[term] * inverseRe[node] - termIm[term] * inverseIm[node]) * othersRe
                - (termRe[term] * inverseIm[node] + termIm[term] * inverseRe[node]) * othersIm;
      }
    }
    return sums;
  }
}
