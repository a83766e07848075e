package io.rankcache.synthetic;

import java.util.Comparator;
import java.util.PriorityQueue;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** The workload of Kesidis's Table 1: key n is requested at gaps of D + Exp(n<sup>-α</sup>). */
final class RenewalArrivals implements Arrivals {
  private final PriorityQueue<Clock> clocks =
      new PriorityQueue<>(Comparator.comparingDouble(clock -> clock.due));
  private final ContinuousSampler exponential;
  private final double minGap;

  private double now;

  RenewalArrivals(int objects, double exponent, double minGap, UniformRandomProvider random) {
    this.exponential = ZigguratSampler.Exponential.of(random);
    this.minGap = minGap;
    for (int key = objects; key >= 1; key--) {
      schedule(new Clock(key, Math.pow(key, exponent)), 0);
    }
  }

  @Override
  public long nextKey() {
    Clock clock = clocks.remove();
    now = clock.due;
    schedule(clock, now + minGap);
    return clock.key;
  }

  @Override
  public double seconds(long position) {
    return now;
  }

  private void schedule(Clock clock, double earliest) {
    clock.due = earliest + clock.meanWait * exponential.sample();
    clocks.add(clock);
  }

  private static final class Clock {
    final int key;
    final double meanWait;
    double due;

    Clock(int key, double meanWait) {
      this.key = key;
      this.meanWait = meanWait;
    }
  }
}
