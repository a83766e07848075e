package io.rankcache.predictor;

import static io.rankcache.predictor.Workloads.fit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Profile.ReuseBin;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProfileTest {
  private static final EvictionPolicy LRU = EvictionPolicy.parse("lru");

  @Test
  void smallTrace_countedByHand() {
    Profile profile =
        Profile.fitter(Requests.of(0, 0, 7, 2, 0, 7, 3, 0))
            .sizes(id -> 10L + id)
            .duration(Duration.ofSeconds(2))
            .source("csv", 5, 6)
            .fit();

    assertThat(profile.requests()).isEqualTo(8);
    assertThat(profile.objects()).isEqualTo(4);
    assertThat(profile.bytes()).hasValue(52);
    assertThat(profile.seenOnceShare()).isEqualTo(0.5);
    assertThat(profile.unseenMass()).isEqualTo(0.25);
    assertThat(profile.reuse()).containsExactly(new ReuseBin(1, 1, 1), new ReuseBin(3, 3, 3));
    assertThat(profile.reuseByStretch()).map(List::size).containsExactly(0, 1, 0, 0, 1, 1, 0, 1);
    assertThat(profile.rates().rate(0)).isEqualTo(2);
    assertThat(profile.rates().size(0)).isEqualTo(10);
    assertThat(profile.rates().objects()).isEqualTo(4);
  }

  @Test
  void unseenMass_estimatesTheTrueMass() {
    int objects = 100_000;
    int[] ids = Workloads.zipf(0.8, objects, 50_000, 1);
    double[] rates = new double[objects];
    Arrays.setAll(rates, rank -> Math.pow(rank + 1, -0.8));
    double total = Arrays.stream(rates).sum();
    Arrays.stream(ids).forEach(id -> rates[id] = 0);

    assertThat(fit(ids).unseenMass()).isCloseTo(Arrays.stream(rates).sum() / total, within(0.01));
  }

  @Test
  void tables_areACopyThatRebuildsTheProfile() {
    Profile profile = Profile.fitter(Requests.of(0, 0, 0, 1, 2)).sizes(id -> 10).fit();
    ProfileTables tables = profile.tables();
    Profile rebuilt = Profile.from(tables).fit();

    assertThat(tables.counts()).isDeepEqualTo(new long[][] {{1, 3}, {2, 2}});
    assertThat(tables.sizes()).isEqualTo(profile.tables().sizes());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Profile.from(tables).sizes(id -> 1).fit());
    tables.counts()[0][0] = 99;
    assertThat(rebuilt).isEqualTo(profile).returns(3L, Profile::objects);
  }

  @Test
  void objectNumbering_doesNotMatter() {
    int[] ids = Workloads.zipf(0.8, 30_000, 100_000, 1);
    int[] reversed = Arrays.stream(ids).map(id -> 40_000 - id).toArray();

    assertThat(Profile.fitter(Requests.of(reversed)).sizes(id -> 37L * (40_000 - id)).fit())
        .isEqualTo(Profile.fitter(Requests.of(ids)).sizes(id -> 37L * id).fit())
        .isNotEqualTo(Profile.fitter(Requests.of(ids)).sizes(id -> 38L * id).fit());
  }

  @Test
  void stationary_equalsThatOfEachObjectsCount() {
    int[] ids = Workloads.zipf(0.8, 2000, 50_000, 1);
    double[] counts = new double[2000];
    Arrays.stream(ids).forEach(id -> counts[id]++);
    Capacity capacity = Capacity.entries(200);

    Prediction prediction = fit(ids).stationary(LRU, capacity).orElseThrow();

    assertThat(prediction.exact()).isTrue();
    assertThat(prediction.hitRatio())
        .isCloseTo(
            Stationary.of(Rates.of(counts)).predict(LRU, capacity).orElseThrow().hitRatio(),
            within(1e-10));
  }

  @Test
  void binnedSizes_areNotCalledExact_butCountsStillAre() {
    int[] ids = Workloads.zipf(0.8, 30_000, 100_000, 1);
    Profile profile = Profile.fitter(Requests.of(ids)).sizes(id -> 1000L + id).fit();
    Capacity capacity = Capacity.entries(1000);

    assertThat(Stationary.of(profile.rates()).predict(LRU, capacity).orElseThrow().exact())
        .isFalse();
    assertThat(profile.stationary(LRU, capacity).orElseThrow().exact()).isTrue();
  }

  @Test
  void sample_standsForTheWholeTrace() {
    int[] ids = Workloads.zipf(0.6, 100_000, 500_000, 1);
    Profile whole = fit(ids);
    Profile sample = Profile.fitter(Requests.of(Workloads.sample(ids, 10))).samplingRate(0.1).fit();
    Capacity capacity = Capacity.entries(20_000);

    Prediction prediction = sample.stationary(LRU, capacity).orElseThrow();

    assertThat(sample.isSample()).isTrue();
    assertThat(prediction.exact()).isFalse();
    assertThat(prediction.hitRatio())
        .isCloseTo(whole.stationary(LRU, capacity).orElseThrow().hitRatio(), within(0.02));
    assertThat(sample.zipf().orElseThrow().exponent()).isCloseTo(0.6, within(0.03));
  }

  @ParameterizedTest
  @CsvSource({
    "0,    1000,    100000, 0.03",
    "0.3,  100000,  200000, 0.02",
    "0.6,  100000,  100000, 0.015",
    "0.8,  1000000, 100000, 0.015",
    "0.75, 12,      200000, 0.015",
    "1,    10000,   500000, 0.005",
    "1.3,  100000,  100000, 0.015",
    "2.5,  1000,    100000, 0.03",
    "0.9,  500,     1000,   0.08"
  })
  @Tag("slow")
  void zipf_recoversTheExponent(double exponent, int objects, int requests, double tolerance) {
    ZipfFit fit = fit(Workloads.zipf(exponent, objects, requests, 1)).zipf().orElseThrow();

    assertThat(fit.exponent()).isCloseTo(exponent, within(tolerance));
    assertThat(fit.distance()).isLessThan(2 / Math.sqrt(requests));
  }

  @Test
  void zipf_countsTheUnseenObjects() {
    Profile profile = fit(Workloads.zipf(0.7, 200_000, 100_000, 1));

    assertThat(profile.objects()).isLessThan(70_000);
    assertThat(profile.zipf().orElseThrow().population().orElseThrow())
        .isBetween(185_000L, 215_000L);
  }

  @Test
  void zipf_fitsTwoPoolsBadly() {
    int[] ids = Workloads.zipf(0, 10_000, 100_000, 1);
    Arrays.setAll(ids, position -> position % 2 == 0 ? ids[position] % 100 : ids[position]);

    assertThat(fit(ids).zipf().orElseThrow().distance()).isGreaterThan(0.1);
  }

  @Test
  void zipf_needsTwoObjectsAndARepeat() {
    assertThat(fit(4, 4, 4).zipf()).isEmpty();
    assertThat(fit(1, 2, 3).zipf()).isEmpty();
    assertThat(fit(1, 2, 1).zipf().orElseThrow().distance()).isBetween(0.0, 1.0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, -1, 1.5, Double.NaN, 1e-300})
  void badSamplingRate_refused(double rate) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Profile.fitter(Requests.of(0)).samplingRate(rate).fit())
        .withMessageContaining("sampling rate");
  }

  @Test
  void badInput_refused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> fit())
        .withMessageContaining("one request");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Profile.fitter(Requests.of(0)).sizes(id -> -1).fit())
        .withMessageContaining("size -1");
  }

  @Test
  void zeroDuration_countsAsNone() {
    assertThat(Profile.fitter(Requests.of(0)).duration(Duration.ZERO).fit().duration()).isEmpty();
  }
}
