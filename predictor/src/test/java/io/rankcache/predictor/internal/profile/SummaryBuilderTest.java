package io.rankcache.predictor.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.rankcache.predictor.Profile;
import io.rankcache.predictor.ProfileTables;
import io.rankcache.predictor.Requests;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SummaryBuilderTest {

  /** Sizes so varied that groups are binned, and so large that their sums pass 64 bits. */
  private static long size(int id) {
    return (id * 0x9E3779B97F4A7C15L) >>> (1 + id % 60);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7})
  @Tag("slow")
  void partsByKey_mergeToTheSequentialResult(int parts) throws Exception {
    Random random = new Random(parts);
    int[] ids = random.doubles(80_000).mapToInt(u -> (int) (u * u * u * 40_000)).toArray();
    List<List<Integer>> byObject =
        new ArrayList<>(
            IntStream.range(0, ids.length)
                .boxed()
                .collect(Collectors.groupingBy(position -> ids[position]))
                .values());
    Collections.shuffle(byObject, random);
    SummaryBuilder[] tallies =
        IntStream.range(0, parts)
            .mapToObj(i -> new SummaryBuilder(ids.length, true))
            .toArray(SummaryBuilder[]::new);

    for (List<Integer> positions : byObject) {
      // Parts of unequal size reach different precisions.
      SummaryBuilder tally = tallies[(int) (parts * Math.pow(random.nextDouble(), 4))];
      long size = size(ids[positions.get(0)]);
      long previousGap = 0;
      for (int i = 0; i < positions.size(); i++) {
        long gap = i == 0 ? 0 : positions.get(i) - positions.get(i - 1);
        tally.request(positions.get(i), gap, previousGap, size);
        previousGap = gap;
      }
      tally.object(positions.size(), size);
    }
    SummaryBuilder merged = new SummaryBuilder(ids.length, true);
    for (SummaryBuilder tally : tallies) {
      merged.merge(shipped(tally));
    }

    ProfileTables sequential =
        Profile.fitter(Requests.of(ids)).sizes(SummaryBuilderTest::size).fit().tables();
    assertThat(sequential.sizes().binned()).isTrue();
    assertThat(merged.summary().equals(sequential)).isTrue();
  }

  @Test
  void missingRequestOrObject_refused() {
    SummaryBuilder tally = new SummaryBuilder(2, false);
    tally.request(0, 0, 0, 0);
    assertThatIllegalArgumentException()
        .isThrownBy(tally::summary)
        .withMessageContaining("stretch 1");
    tally.request(1, 1, 0, 0);
    assertThatIllegalArgumentException().isThrownBy(tally::summary).withMessageContaining("counts");
    tally.object(2, 0);
    assertThat(tally.summary().objects()).isEqualTo(1);
  }

  @Test
  void impossibleInput_refused() {
    SummaryBuilder tally = new SummaryBuilder(10, false);
    assertThatIllegalArgumentException().isThrownBy(() -> tally.request(10, 0, 0, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> tally.request(3, 4, 0, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> tally.request(3, 1, 100, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> tally.object(0, 0));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> tally.merge(new SummaryBuilder(11, false)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> tally.merge(new SummaryBuilder(10, true)));
  }

  private static SummaryBuilder shipped(SummaryBuilder tally)
      throws IOException, ClassNotFoundException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(tally);
    }
    return (SummaryBuilder)
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
  }
}
