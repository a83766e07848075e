package io.rankcache.predictor.internal.forecast;

import java.util.Arrays;

/**
 * The chance that a request misses in a FIFO cache of B entries. An entry is evicted B misses after
 * it was loaded. If the object's previous request missed, the entry then had the whole queue ahead
 * of it; if that request hit, the entry is taken to have been anywhere in the queue. For Poisson
 * requests this gives the known hit probability λT/(1 + λT), where T is the time of B misses.
 *
 * <p>The chance that the previous request missed comes from the profile's pairs of successive gaps,
 * weighted by how common each earlier gap was at that time.
 */
final class FifoRule implements MissClock.Rule {
  private static final int ROUNDS = 6;

  /** Keeps rounding from giving hits to a loop that is one object longer than the cache. */
  private static final double SLACK = 1 - 1e-9;

  private final GapTable load;
  private final GapTable requests;
  private final GapShape shape;
  private final double capacity;

  /** Entry [a][b] is the share of gaps in octave b whose object's next gap is in octave a. */
  private final double[][] followedBy;

  /** Entry [stretch][a] is the chance that a request missed, if its next gap is in octave a. */
  private final double[][] missedBefore;

  FifoRule(GapTable load, GapTable requests, long[][] gapPairs, double capacity) {
    this.load = load;
    this.requests = requests;
    this.shape = load.shape();
    this.capacity = capacity;
    double[] inOctave = new double[gapPairs.length];
    for (int stretch = 0; stretch < shape.stretches(); stretch++) {
      for (int bin = 0; bin < shape.bins(); bin++) {
        inOctave[shape.octave(bin)] += requests.weight(stretch, bin);
      }
    }
    followedBy = new double[gapPairs.length][];
    for (int octave = 0; octave < gapPairs.length; octave++) {
      long[] pairs = gapPairs[octave];
      followedBy[octave] = new double[pairs.length];
      Arrays.setAll(
          followedBy[octave], before -> (double) pairs[before] / Math.max(1, inOctave[before]));
    }
    missedBefore = new double[shape.stretches()][gapPairs.length];
  }

  @Override
  public void setMissChances(int stretch, double[] then, double[] now, double[] chances) {
    // By octave, "all" is the load and "sure" the part known to miss. "open" misses only if the
    // object's previous request hit, which is not yet known as it lies in this same stretch.
    double[] all = new double[followedBy.length];
    double[] sure = new double[followedBy.length];
    double[] open = new double[followedBy.length];
    double[] openChances = new double[chances.length];
    all[0] = load.firsts(stretch);
    sure[0] = all[0];
    for (int bin = 1; bin < chances.length; bin++) {
      double weight = load.weight(stretch, bin);
      int octave = shape.octave(bin);
      double evicted = now[bin] - Math.max(then[bin], capacity);
      chances[bin] = 0;
      if (requests.weight(stretch, bin) > 0 && evicted > 0) {
        double outlasted = (shape.mean(bin) - 1) * capacity * SLACK / (now[bin] - then[bin]);
        chances[bin] = 1 - shape.shareWithin(bin, outlasted);
        double fromAnywhere = Math.min(1, evicted / Math.min(then[bin], capacity));
        double extra = Math.max(0, fromAnywhere - chances[bin]);
        int previous = shape.stretchAt(shape.middle(stretch, bin) - shape.mean(bin));
        if (previous < stretch) {
          chances[bin] += (1 - missedBefore[previous][octave]) * extra;
        } else {
          openChances[bin] = extra;
        }
      }
      all[octave] += weight;
      sure[octave] += weight * chances[bin];
      open[octave] += weight * openChances[bin];
    }
    double[] fresh = solveMissedBefore(stretch, all, sure, open);
    for (int bin = 1; bin < chances.length; bin++) {
      chances[bin] += (1 - fresh[shape.octave(bin)]) * openChances[bin];
    }
  }

  /** Iterates with damping: more earlier misses mean fewer now, so plain iteration oscillates. */
  private double[] solveMissedBefore(int stretch, double[] all, double[] sure, double[] open) {
    double[] fresh = missedBefore[stretch];
    Arrays.setAll(fresh, octave -> stretch == 0 ? 0.5 : missedBefore[stretch - 1][octave]);
    double[] missed = new double[fresh.length];
    for (int round = 0; round < ROUNDS; round++) {
      for (int octave = 0; octave < fresh.length; octave++) {
        missed[octave] = sure[octave] + (1 - fresh[octave]) * open[octave];
      }
      for (int octave = 1; octave < fresh.length; octave++) {
        double followed = 0;
        double followedMisses = 0;
        for (int before = 0; before < followedBy[octave].length; before++) {
          followed += followedBy[octave][before] * all[before];
          followedMisses += followedBy[octave][before] * missed[before];
        }
        if (followed > 0) {
          fresh[octave] += 0.75 * (followedMisses / followed - fresh[octave]);
        }
      }
    }
    return fresh;
  }
}
