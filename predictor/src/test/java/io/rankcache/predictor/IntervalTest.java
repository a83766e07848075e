package io.rankcache.predictor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class IntervalTest {

  /** Student's t for 3 degrees of freedom is 3.18245, and these have a deviation of 0.0129099. */
  @Test
  void ofReplicates_isStudentsInterval() {
    Interval interval = Interval.ofReplicates(0.5, new double[] {0.48, 0.49, 0.50, 0.51});

    assertThat(interval.low()).isCloseTo(0.479457, within(1e-6));
    assertThat(interval.high()).isCloseTo(0.520543, within(1e-6));
  }

  /** With no hits in n trials, Wilson's upper bound is z² / (n + z²). */
  @Test
  void ofRun_withoutSpreadIsWilsons() {
    Interval interval = Interval.ofRun(new long[] {0, 0}, new long[] {50, 50});

    assertThat(interval.low()).isCloseTo(0, within(1e-12));
    assertThat(interval.high()).isCloseTo(0.036993, within(1e-6));
  }

  /** Hits and misses come in bursts of 50, so an interval for independent trials covers 22%. */
  @Test
  void ofRun_coversTheTruthDespiteBursts() {
    SplittableRandom random = new SplittableRandom(1);
    long[] requests = new long[256];
    Arrays.fill(requests, 100);
    int covered = 0;
    for (int run = 0; run < 400; run++) {
      long[] hits = new long[requests.length];
      boolean hit = random.nextBoolean();
      for (int i = 0; i < 100 * hits.length; i++) {
        hit ^= random.nextInt(50) == 0;
        hits[i / 100] += hit ? 1 : 0;
      }
      covered += Interval.ofRun(hits, requests).contains(0.5) ? 1 : 0;
    }
    assertThat(covered / 400.0).isBetween(0.92, 0.98);
  }
}
