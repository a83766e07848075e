package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The bytes of a chosen set of objects, binned by request rate. A bin is at most 6% wide. */
final class SizedLoad {
  /** The lower limit of log t: a time too short for any bytes to be requested. */
  static final double EARLIEST = -60;

  private static final int BIN_BITS = 4;
  private static final double CELLS_PER_LOG_TIME = 32;

  private final double[] logShares;
  private final double[] bytes;
  private final double[] squaredBytes;
  private final double totalBytes;
  private final double logTotalShare;

  /** The mean and deviation of the bytes requested, on a grid of log t; NaN until first needed. */
  private final double[] means;

  private final double[] deviations;

  SizedLoad(Spectrum spectrum, RateTable rates, IntPredicate chosen) {
    int lowestBin = Numerics.bin(rates.lowest(), BIN_BITS);
    int bins = Numerics.bin(rates.highest(), BIN_BITS) - lowestBin + 1;
    double[] sampleRates = new double[bins];
    double[] objects = new double[bins];
    double[] sizes = new double[bins];
    double[] squares = new double[bins];
    double[] traffic = new double[bins];
    for (int group = 0; group < rates.groups(); group++) {
      if (chosen.test(group) && rates.size(group) > 0) {
        double rate = rates.rate(group);
        double count = (double) rates.count(group);
        double size = (double) rates.size(group);
        int bin = Numerics.bin(rate, BIN_BITS) - lowestBin;
        sampleRates[bin] = sampleRates[bin] == 0 ? rate : sampleRates[bin];
        objects[bin] += count;
        sizes[bin] += count * size;
        squares[bin] += count * size * size;
        traffic[bin] += count * size * (rate / sampleRates[bin]);
      }
    }
    int[] used = IntStream.range(0, bins).filter(bin -> objects[bin] > 0).toArray();
    logShares =
        Arrays.stream(used)
            .mapToDouble(
                bin -> spectrum.logShareOf(sampleRates[bin]) + Math.log(traffic[bin] / sizes[bin]))
            .toArray();
    bytes = Arrays.stream(used).mapToDouble(bin -> sizes[bin]).toArray();
    squaredBytes = Arrays.stream(used).mapToDouble(bin -> squares[bin]).toArray();
    totalBytes = Arrays.stream(bytes).sum();
    logTotalShare =
        IntStream.range(0, used.length)
            .mapToDouble(index -> logShares[index] + Math.log(objects[used[index]]))
            .reduce(Double.NEGATIVE_INFINITY, Numerics::logSum);
    means = new double[(int) cell(LruModel.latest(spectrum)) + 2];
    Arrays.fill(means, Double.NaN);
    deviations = new double[means.length];
  }

  /** The position of log t on the grid, in cells, with a fraction. */
  static double cell(double logTime) {
    return Math.max(0, logTime - EARLIEST) * CELLS_PER_LOG_TIME;
  }

  static double logTimeOf(int cell) {
    return EARLIEST + cell / CELLS_PER_LOG_TIME;
  }

  /** The logarithm of the objects' joint share of requests. */
  double logTotalShare() {
    return logTotalShare;
  }

  /** The sum of the sizes, each times a function of the logarithm of the object's request share. */
  double bytes(DoubleUnaryOperator factor) {
    return sum(bytes, factor);
  }

  /** Like {@link #bytes(DoubleUnaryOperator)}, with each size squared. */
  double squaredBytes(DoubleUnaryOperator factor) {
    return sum(squaredBytes, factor);
  }

  private double sum(double[] amounts, DoubleUnaryOperator factor) {
    double sum = 0;
    for (int bin = 0; bin < amounts.length; bin++) {
      sum += amounts[bin] * factor.applyAsDouble(logShares[bin]);
    }
    return sum;
  }

  /** The distinct bytes requested within a time: their mean plus {@code score} deviations. */
  double requestedWithin(double logTime, double score) {
    double place = cell(logTime);
    int cell = (int) place;
    double low = atCell(cell, score);
    return Math.min(totalBytes, low + (place - cell) * (atCell(cell + 1, score) - low));
  }

  private double atCell(int cell, double score) {
    if (Double.isNaN(means[cell])) {
      double mean = 0;
      double variance = 0;
      for (int bin = 0; bin < bytes.length; bin++) {
        double logRequests = logShares[bin] + logTimeOf(cell);
        double present =
            logRequests > 4 ? 1 : logRequests < EARLIEST ? 0 : Numerics.arrived(logRequests);
        mean += bytes[bin] * present;
        variance += squaredBytes[bin] * present * (1 - present);
      }
      means[cell] = mean;
      deviations[cell] = Math.sqrt(variance);
    }
    return means[cell] + score * deviations[cell];
  }
}
