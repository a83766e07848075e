package io.rankcache.predictor.internal.forecast;

import java.util.Arrays;

/** A histogram of gaps for each stretch, in requests or bytes. {@link GapShape} has the bins. */
final class GapTable {
  private final GapShape shape;
  private final double[][] weights;

  // Prefix sums of weight and of weight × gap. Entry [stretch][b] covers bins 1 to b − 1.
  private final double[][] weightBefore;
  private final double[][] gapBefore;

  /** Takes over {@code weights}, whose rows have an entry for each of the shape's bins. */
  GapTable(GapShape shape, double[][] weights) {
    this.shape = shape;
    this.weights = weights;
    weightBefore = new double[weights.length][shape.bins() + 1];
    gapBefore = new double[weights.length][shape.bins() + 1];
    for (int stretch = 0; stretch < weights.length; stretch++) {
      for (int bin = 1; bin < shape.bins(); bin++) {
        double weight = weights[stretch][bin];
        weightBefore[stretch][bin + 1] = weightBefore[stretch][bin] + weight;
        gapBefore[stretch][bin + 1] = gapBefore[stretch][bin] + weight * shape.mean(bin);
      }
    }
  }

  GapShape shape() {
    return shape;
  }

  double weight(int stretch, int bin) {
    return weights[stretch][bin];
  }

  /** The weight of a stretch's first requests. */
  double firsts(int stretch) {
    return weights[stretch][0];
  }

  double total(int stretch) {
    return firsts(stretch) + weightBefore[stretch][shape.bins()];
  }

  /** The weight of all but first requests, over the whole trace. */
  double repeats() {
    return Arrays.stream(weightBefore).mapToDouble(sums -> sums[shape.bins()]).sum();
  }

  /** The weight of a stretch's requests whose gap is at most {@code window}. */
  double within(int stretch, double window) {
    int bin = shape.binOf(window);
    double whole = weightBefore[stretch][bin];
    return bin == shape.bins()
        ? whole
        : whole + weights[stretch][bin] * shape.shareWithin(bin, window);
  }

  /**
   * The expected distinct objects, or their bytes, in {@code window} consecutive requests of this
   * stretch's traffic: the mean of weight × min(gap, window). A first request's gap is infinite.
   */
  double footprint(int stretch, double window) {
    int bin = shape.binOf(window);
    double sum = gapBefore[stretch][bin] + (total(stretch) - weightBefore[stretch][bin]) * window;
    if (bin < shape.bins() && weights[stretch][bin] > 0) {
      sum -= weights[stretch][bin] * (window - shape.meanCappedAt(bin, window));
    }
    return sum / shape.length(stretch);
  }
}
