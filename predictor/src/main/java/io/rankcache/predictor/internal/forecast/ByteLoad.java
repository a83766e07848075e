package io.rankcache.predictor.internal.forecast;

import io.rankcache.predictor.ProfileTables;

/**
 * The part of a trace that a cache bounded in bytes can serve: requests for objects that fit in it.
 *
 * @param requests their number, by stretch and gap
 * @param bytes their bytes, by stretch and gap
 * @param allBytes the bytes of all requests, whether they fit or not
 */
record ByteLoad(GapTable requests, GapTable bytes, double allBytes) {

  static ByteLoad of(GapTable all, ProfileTables.Sizes sizes, double largestThatFits) {
    GapShape shape = all.shape();
    int periods = (shape.stretches() - 1) / sizes.span() + 1;
    double[][] total = new double[periods][Long.SIZE];
    double[][] fitting = new double[periods][Long.SIZE];
    double[][] fittingBytes = new double[periods][Long.SIZE];
    double allBytes = 0;
    for (long[] row : sizes.requests()) {
      int period = (int) row[0];
      int octave = (int) row[1];
      double count = (double) row[2];
      double size = (double) row[3];
      total[period][octave] += count;
      allBytes += count * size;
      if (size <= largestThatFits) {
        fitting[period][octave] += count;
        fittingBytes[period][octave] += count * size;
      }
    }
    return new ByteLoad(
        scaled(all, sizes.span(), fitting, total),
        scaled(all, sizes.span(), fittingBytes, total),
        allBytes);
  }

  private static GapTable scaled(GapTable all, int span, double[][] part, double[][] total) {
    GapShape shape = all.shape();
    double[][] weights = new double[shape.stretches()][shape.bins()];
    for (int stretch = 0; stretch < weights.length; stretch++) {
      int period = stretch / span;
      for (int bin = 0; bin < shape.bins(); bin++) {
        double count = all.weight(stretch, bin);
        if (count > 0) {
          int octave = shape.octave(bin);
          weights[stretch][bin] = count * part[period][octave] / total[period][octave];
        }
      }
    }
    return new GapTable(shape, weights);
  }
}
