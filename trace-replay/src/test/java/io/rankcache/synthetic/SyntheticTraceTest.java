package io.rankcache.synthetic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SyntheticTraceTest {

  @ParameterizedTest
  @ValueSource(doubles = {0, 1, 2})
  void zipf_sharesFollowThePowerLaw(double exponent) throws IOException {
    List<String> keys = lines(SyntheticTrace.zipf(exponent, 3), 100_000, "keys");

    double total = 1 + Math.pow(2, -exponent) + Math.pow(3, -exponent);
    for (int key = 1; key <= 3; key++) {
      assertThat(Collections.frequency(keys, "" + key) / 1e5)
          .isCloseTo(Math.pow(key, -exponent) / total, within(0.005));
    }
  }

  @Test
  void seed_decidesTheTrace() throws IOException {
    assertThat(lines(SyntheticTrace.zipf(1, 50).seed(3), 100, "keys"))
        .isEqualTo(lines(SyntheticTrace.zipf(1, 50).seed(3), 100, "keys"))
        .isNotEqualTo(lines(SyntheticTrace.zipf(1, 50), 100, "keys"));
  }

  @Test
  void minGap_holdsForEveryKey() throws IOException {
    Map<String, Long> last = new HashMap<>();
    long shortest = Long.MAX_VALUE;
    for (String row :
        lines(SyntheticTrace.zipf(0.75, 12).minGap(5), 5000, "csv").subList(1, 5001)) {
      long time = Long.parseLong(row.split(",")[0]);
      Long before = last.put(row.split(",")[1], time);
      shortest = before == null ? shortest : Math.min(shortest, time - before);
    }
    assertThat(shortest).isEqualTo(5);
  }

  @Test
  void scans_interruptALoopWithNewKeys() throws IOException {
    assertThat(String.join(" ", lines(SyntheticTrace.loop(3).scans(2, 6), 13, "keys")))
        .isEqualTo("1 2 3 1 4 5 2 3 1 2 6 7 3");
  }

  @Test
  void drift_bringsTheLastKeyToTheTop() throws IOException {
    assertThat(String.join(" ", lines(SyntheticTrace.zipf(60, 3).drift(2), 8, "keys")))
        .isEqualTo("1 1 3 3 2 2 1 1");
  }

  @Test
  void sizes_areLogNormalAndFixedForAKey() throws IOException {
    List<String> rows = lines(SyntheticTrace.loop(20_000).sizes(1000, 1), 40_000, "csv");
    List<Long> sizes = rows.stream().skip(1).map(row -> Long.valueOf(row.split(",")[2])).toList();

    assertThat(rows.get(0)).isEqualTo("time,key,size");
    assertThat(sizes.subList(0, 20_000)).isEqualTo(sizes.subList(20_000, 40_000));
    assertThat(sizes.stream().filter(size -> size < 1000).count() / 4e4)
        .isCloseTo(0.5, within(0.01));
    assertThat(sizes.stream().filter(size -> size < 2718).count() / 4e4)
        .isCloseTo(0.8413, within(0.01));
  }

  @Test
  void combined_isAnAccessLog() throws IOException {
    assertThat(lines(SyntheticTrace.loop(7).sizes(512, 0), 101, "combined").get(100))
        .isEqualTo(
            "192.0.2.1 - - [01/Jan/2025:00:00:01 +0000] \"GET /3 HTTP/1.1\" 200 512 \"-\" \"rankcache-synthetic\"");
  }

  @Test
  void oracleGeneral_namesEachNextRequestFromOne() throws IOException {
    int requests = 40_000;
    ByteBuffer records =
        ByteBuffer.wrap(bytes(SyntheticTrace.loop(3).sizes(9, 0), requests, "oracleGeneral"))
            .order(ByteOrder.LITTLE_ENDIAN);

    for (long position = 1; position <= requests; position++) {
      assertThat(
              new long[] {records.getInt(), records.getLong(), records.getInt(), records.getLong()})
          .containsExactly(
              1_735_689_600 + (position - 1) / 100,
              (position - 1) % 3 + 1,
              9,
              position + 3 > requests ? -1 : position + 3);
    }
    assertThat(records.hasRemaining()).isFalse();
  }

  @Test
  void write_refusesWhatAFormatCannotHold() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> bytes(SyntheticTrace.loop(3).sizes(9, 0), 1, "keys"))
        .withMessageContaining("no room for sizes");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> bytes(SyntheticTrace.loop(3).sizes(1L << 32, 0), 1, "oracleGeneral"))
        .withMessageContaining("4294967296 bytes");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> bytes(SyntheticTrace.zipf(1, 1).minGap(1e10), 2, "csv"))
        .withMessageContaining("2106");
  }

  private static List<String> lines(SyntheticTrace trace, long requests, String format)
      throws IOException {
    return new String(bytes(trace, requests, format), StandardCharsets.US_ASCII).lines().toList();
  }

  private static byte[] bytes(SyntheticTrace trace, long requests, String format)
      throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    trace.write(requests, format, out);
    return out.toByteArray();
  }
}
