package io.rankcache.predictor;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GapTest {

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0.600 | 0.001 | 0.600 | 0.609 | AGREES   | 0.9 points below the stationary model, which is within noise.",
        "0.600 | 0.050 | 0.610 | 0.640 | AGREES   | 4.0 points below the stationary model, which is within noise.",
        "0.600 | 0.001 | 0.500 | 0.600 | AGREES   | order and settling cancel out",
        "0.600 | 0.001 | 0.500 | 0.520 | ORDER    | 8.0 points above the stationary model, mostly because the order",
        "0.000 | 0.001 | 0.500 | 0.510 | ORDER    | hurts this policy",
        "0.645 | 0.010 | 0.602 | 0.685 | SETTLING | too short"
      })
  void verdict_namesTheLargerPart(
      double observed,
      double noise,
      double shuffled,
      double stationary,
      Gap.Verdict verdict,
      String words) {
    Interval interval = new Interval(observed - noise, observed + noise);
    Gap gap = Gap.of(observed, interval, shuffled, stationary);

    assertThat(gap.verdict()).isEqualTo(verdict);
    assertThat(gap.explanation()).contains(words);
  }
}
