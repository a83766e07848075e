package io.rankcache.predictor.internal.stationary;

import io.rankcache.predictor.internal.math.Numerics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Summarises the request rates of any number of objects as a few hundred weighted rates, the
 * <em>nodes</em>, so that a model sums over the nodes instead of the objects.
 *
 * <p>This works because every quantity that the models sum is smooth in the rate. The rates are cut
 * into {@link SpectrumPanel panels}, two for each doubling, and a <em>crowded</em> panel, one with
 * many distinct rates, is replaced by interpolation points. Building it takes two passes over the
 * objects, and it serves every capacity.
 *
 * <p>Rates are kept as logarithms of shares of all requests, so time is counted in requests and no
 * range of rates can overflow. Panels run from hot to cold.
 */
final class Spectrum {
  private final RateTable rates;
  private final int topBin;
  private final SpectrumPanel[] byBin;
  private final int[] firstNodeOfBin;
  private final int[] firstNode;
  private final long[] objectsBefore;
  private final double[] logShares;
  private final double[] weights;
  private final double[] bytes;
  private final double logTotal;

  Spectrum(RateTable rates) {
    this.rates = rates;
    topBin = Numerics.bin(rates.highest(), 1);
    byBin = new SpectrumPanel[binOf(rates.lowest()) + 1];
    Arrays.setAll(byBin, bin -> new SpectrumPanel());
    fillPanels();

    List<SpectrumPanel> panels = new ArrayList<>();
    firstNodeOfBin = new int[byBin.length];
    int nodes = 0;
    for (int bin = 0; bin < byBin.length; bin++) {
      firstNodeOfBin[bin] = nodes;
      nodes += byBin[bin].nodes();
      if (byBin[bin].nodes() > 0) {
        panels.add(byBin[bin]);
      }
    }
    firstNode = new int[panels.size() + 1];
    objectsBefore = new long[panels.size() + 1];
    logShares = new double[nodes];
    weights = new double[nodes];
    bytes = new double[nodes];
    double total = 0;
    for (int index = 0; index < panels.size(); index++) {
      SpectrumPanel panel = panels.get(index);
      firstNode[index + 1] = firstNode[index] + panel.nodes();
      objectsBefore[index + 1] = objectsBefore[index] + panel.objects();
      for (int point = 0; point < panel.nodes(); point++) {
        int node = firstNode[index] + point;
        logShares[node] = panel.logRate(point, rates.highest());
        weights[node] = panel.weight(point);
        bytes[node] = panel.bytes(point);
        total += weights[node] * Math.exp(logShares[node]);
      }
    }
    logTotal = Math.log(total);
    for (int node = 0; node < nodes; node++) {
      logShares[node] -= logTotal;
    }
  }

  private void fillPanels() {
    for (int group = 0; group < rates.groups(); group++) {
      if (rates.isRequested(group)) {
        byBin[binOf(rates.rate(group))].survey(rates.rate(group));
      }
    }
    for (int group = 0; group < rates.groups(); group++) {
      if (rates.isRequested(group)) {
        double rate = rates.rate(group);
        byBin[binOf(rate)].add(rate, rates.count(group), rates.hasSizes() ? rates.size(group) : 0);
      }
    }
  }

  private int binOf(double rate) {
    return topBin - Numerics.bin(rate, 1);
  }

  long objects() {
    return rates.objects();
  }

  int nodes() {
    return weights.length;
  }

  int panels() {
    return firstNode.length - 1;
  }

  /** The index of a panel's first node. For {@code panels()} it is the number of nodes. */
  int firstNode(int panel) {
    return firstNode[panel];
  }

  /** The objects in all hotter panels. Unlike a sum of weights, it has no rounding error. */
  long objectsBefore(int panel) {
    return objectsBefore[panel];
  }

  /** How many objects a node stands for. In a crowded panel it may be fractional or negative. */
  double weight(int node) {
    return weights[node];
  }

  /** The logarithm of the share of requests that goes to one object at a node. */
  double logShare(int node) {
    return logShares[node];
  }

  /** The logarithm of the share of requests that goes to one object of the given rate. */
  double logShareOf(double rate) {
    return Numerics.logRatio(rate, rates.highest()) - logTotal;
  }

  double lowestLogShare() {
    return logShareOf(rates.lowest());
  }

  /** A function's value at each node. */
  double[] atNodes(IntToDoubleFunction value) {
    return IntStream.range(0, nodes()).mapToDouble(value).toArray();
  }

  /** Sums over all objects a smooth function that is given at the nodes. */
  double sum(IntToDoubleFunction value) {
    double sum = 0;
    for (int node = 0; node < weights.length; node++) {
      sum += weights[node] * value.applyAsDouble(node);
    }
    return sum;
  }

  /** Interpolates values given at the nodes to a group's rate, which must be above 0. */
  double interpolate(double[] values, int group) {
    double rate = rates.rate(group);
    int bin = binOf(rate);
    return byBin[bin].interpolate(values, firstNodeOfBin[bin], rate);
  }

  /** The solution that follows from the hit probability at each node. */
  Solution solution(Method method, double[] hits) {
    return new Solution(
        rates, mean(hits, weights), mean(hits, bytes), method, group -> interpolate(hits, group));
  }

  private double mean(double[] values, double[] amounts) {
    double logUnit = Double.NaN;
    double sum = 0;
    double total = 0;
    for (int node = 0; node < values.length; node++) {
      if (amounts[node] != 0) {
        // Hotter objects may all have size zero, so the unit is the first node that counts.
        logUnit = Double.isNaN(logUnit) ? logShares[node] : logUnit;
        double traffic = amounts[node] * Math.exp(logShares[node] - logUnit);
        sum += traffic * values[node];
        total += traffic;
      }
    }
    return sum / total;
  }
}
