package io.rankcache.predictor.internal.forecast;

/**
 * Forecasts kRU as an LRU cache of K entries above B − K lower ranks.
 *
 * <p>An object that drops out of the top K is either evicted or retained in the lower ranks. It is
 * retained if the cache is still filling, or if the request that displaced it was a hit in the
 * lower ranks, and then stays until its own next request. So a request whose gap exceeds the LRU
 * window hits with the chance of retention at the time when its object dropped out.
 */
final class KruForecast {
  private final GapTable requests;
  private final GapShape shape;
  private final ReuseWindows top;
  private final double victimRank;
  private final double capacity;

  /** Of the objects that left the top K during each stretch, the share that stayed cached. */
  private final double[] retained;

  private double seen;

  private KruForecast(GapTable requests, ReuseWindows top, double victimRank, double capacity) {
    this.requests = requests;
    this.shape = requests.shape();
    this.top = top;
    this.victimRank = victimRank;
    this.capacity = capacity;
    retained = new double[shape.stretches()];
  }

  /** The hits over the whole trace, given the windows of an LRU cache of K entries. */
  static double hits(GapTable requests, ReuseWindows top, double victimRank, double capacity) {
    KruForecast model = new KruForecast(requests, top, victimRank, capacity);
    double hits = 0;
    for (int stretch = 0; stretch < model.shape.stretches(); stretch++) {
      hits += model.advance(stretch);
    }
    return hits;
  }

  private double advance(int stretch) {
    double firsts = requests.firsts(stretch);
    double topHits = top.hits(requests, stretch, 1);
    double returns = Math.max(0, requests.total(stretch) - firsts - topHits);
    double fillingTop = Math.min(seen + firsts, victimRank) - Math.min(seen, victimRank);
    double fillingLower = Math.min(seen + firsts, capacity) - Math.min(seen, capacity) - fillingTop;
    seen += firsts;

    double[] origins = origins(stretch);
    double lowerHits = 0;
    for (int earlier = 0; earlier < stretch; earlier++) {
      lowerHits += returns * origins[earlier] * retained[earlier];
    }
    // Objects that drop out and return within the stretch hit as often as they are retained, so
    // they cancel from both sides of retained = (lower hits + filling) / dropped.
    double roundTrips = returns * origins[stretch];
    double dropped = returns - roundTrips + firsts - fillingTop;
    if (seen <= capacity) {
      retained[stretch] = 1;
      return topHits + returns;
    }
    retained[stretch] =
        dropped > 1e-9 * roundTrips
            ? Math.min(1, (lowerHits + fillingLower) / dropped)
            : (capacity - victimRank) / (seen - victimRank);
    return topHits + lowerHits + roundTrips * retained[stretch];
  }

  /** Of the objects that return to the top K in a stretch, the share that left in each stretch. */
  private double[] origins(int stretch) {
    double[] origins = new double[stretch + 1];
    double middle = shape.middle(stretch);
    double window = top.window(middle);
    double length = shape.length(stretch);
    double sum = 0;
    for (int bin = shape.binOf(window); bin < shape.bins(); bin++) {
      double weight = requests.weight(stretch, bin);
      if (weight == 0) {
        continue;
      }
      double beyond = weight * (1 - shape.shareWithin(bin, window));
      double spread = (double) (shape.longest(bin) - shape.shortest(bin)) / 2;
      double absence = Math.max(0, middle - top.exit(middle - shape.mean(bin)));
      double from = shape.start(stretch) - absence - Math.min(absence, spread);
      double to = shape.start(stretch) + length - absence + Math.min(absence, spread);
      spreadOver(origins, from, to, beyond);
      sum += beyond;
    }
    if (sum == 0) {
      origins[stretch] = 1;
      return origins;
    }
    for (int earlier = 0; earlier <= stretch; earlier++) {
      origins[earlier] /= sum;
    }
    return origins;
  }

  /** Spreads a weight evenly over a range of positions, cut to start once the top K has filled. */
  private void spreadOver(double[] sums, double from, double to, double weight) {
    double start = Math.max(top.exit(0), from);
    double end = Math.max(start + 1, to);
    for (int stretch = shape.stretchAt(start); stretch < sums.length; stretch++) {
      double overlap =
          Math.min(end, shape.start(stretch + 1)) - Math.max(start, shape.start(stretch));
      if (overlap <= 0) {
        break;
      }
      sums[stretch] += weight * overlap / (end - start);
    }
  }
}
