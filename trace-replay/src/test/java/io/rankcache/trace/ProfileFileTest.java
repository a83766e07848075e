package io.rankcache.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Profile;
import io.rankcache.predictor.Requests;
import io.rankcache.predictor.internal.profile.SummaryBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProfileFileTest {
  private static final EvictionPolicy LRU = EvictionPolicy.parse("lru");

  private Path file;

  /** Forty rounds of the objects 0 to 19 and then 0 again, whose sizes are 100 + their number. */
  private String version1;

  @BeforeEach
  void setUp(@TempDir Path directory) throws IOException {
    file = directory.resolve("monday.json");
    try (InputStream in = getClass().getResourceAsStream("profile-v1.json")) {
      version1 = new String(in.readAllBytes(), UTF_8);
    }
  }

  private Profile open(String text) throws IOException {
    return ProfileFile.read(Files.writeString(file, text));
  }

  private void assertRefused(String text, String... words) {
    assertThatThrownBy(() -> open(text))
        .isInstanceOf(TraceException.class)
        .hasMessageContaining(file.toString())
        .hasMessageContainingAll(words);
  }

  /** The fixture is never regenerated: every release must open it. */
  @Test
  void version1_opens() throws IOException {
    Profile profile = open(version1);

    assertThat(profile.format()).isEqualTo("csv");
    assertThat(profile.requests()).isEqualTo(840);
    assertThat(profile.objects()).isEqualTo(20);
    assertThat(profile.filtered()).isEqualTo(3);
    assertThat(profile.skipped()).isEqualTo(2);
    assertThat(profile.duration()).hasValue(Duration.ofMillis(90_500));
    assertThat(profile.bytes()).hasValue(2190);
    assertThat(profile.reuse())
        .containsExactly(
            new Profile.ReuseBin(1, 1, 39),
            new Profile.ReuseBin(20, 20, 40),
            new Profile.ReuseBin(21, 21, 741));
    assertThat(profile.forecast(LRU, Capacity.entries(10)).hitRatio()).isBetween(0.046, 0.047);
    assertThat(profile.forecast(LRU, Capacity.bytes(2190)).hitRatio()).isEqualTo(820 / 840.0);
  }

  @ParameterizedTest
  @CsvSource({"true, 1", "false, 1", "true, 0.1"})
  @Tag("slow")
  void saved_predictsTheSame(boolean sized, double samplingRate) {
    int[] ids =
        new SplittableRandom(1)
            .doubles(100_000)
            .mapToInt(u -> (int) (u * u * u * 30_000))
            .toArray();
    Profile.Fitter fitter =
        Profile.fitter(Requests.of(ids)).samplingRate(samplingRate).source("\"é\"\n", 1, 2);
    Profile profile =
        sized ? fitter.sizes(id -> 3L * id).duration(Duration.ofNanos(7)).fit() : fitter.fit();

    ProfileFile.write(profile, file);
    Profile opened = ProfileFile.read(file);

    assertThat(opened).isEqualTo(profile);
    assertThat(opened.zipf()).isEqualTo(profile.zipf());
    Capacity capacity = sized ? Capacity.bytes(50_000_000) : Capacity.entries(2000);
    for (String name : List.of("lru", "random", "fifo")) {
      EvictionPolicy policy = EvictionPolicy.parse(name);
      assertThat(opened.forecast(policy, capacity)).isEqualTo(profile.forecast(policy, capacity));
    }
    assertThat(opened.stationary(LRU, Capacity.entries(2000)).orElseThrow().hitRatio())
        .isEqualTo(profile.stationary(LRU, Capacity.entries(2000)).orElseThrow().hitRatio());
  }

  /**
   * Fills every table of a trace of 2^doublings × 256 requests, by merging tallies with themselves.
   * Gaps, counts and sizes are spread evenly over all their octaves.
   */
  @ParameterizedTest
  @ValueSource(ints = {36, 54})
  @Tag("slow")
  void vastTrace_staysUnderOneMebibyte(int doublings) throws IOException {
    long stretch = 1L << doublings;
    long length = 256 * stretch;
    int draws = 1 << 11;
    SplittableRandom random = new SplittableRandom(doublings);
    SummaryBuilder tally = new SummaryBuilder(length, true);
    long firsts = 0;
    for (long end = stretch - 1; end < length; end += stretch) {
      for (int draw = 0; draw < draws / 2; draw++) {
        long gap = draw == 0 ? 0 : Math.min(end, spread(random, (double) end));
        long size = spread(random, 0x1p62);
        // Each gap follows one like it, twice, so that the pairs agree with the gaps.
        tally.request(end, gap, gap, size);
        tally.request(end, gap, gap, size);
        firsts += gap == 0 ? 2 : 0;
      }
    }
    long copies = stretch / draws;
    for (long made = 1; made < copies; made *= 2) {
      tally.merge(tally);
    }
    addObjects(tally, firsts * copies, length, random);
    Profile profile = Profile.from(tally.summary()).fit();

    ProfileFile.write(profile, file);

    assertThat(Files.size(file)).isBetween(500_000L, 1L << 20);
    assertThat(ProfileFile.read(file)).isEqualTo(profile);
    assertThat(profile.stationary(LRU, Capacity.entries(1)).orElseThrow().exact())
        .isEqualTo(!profile.tables().binned());
    assertThat(profile.forecast(LRU, Capacity.entries(1000)).hitRatio()).isBetween(0.1, 0.9);
    assertThat(profile.zipf().orElseThrow().distance()).isBetween(0.0, 1.0);
  }

  private static void addObjects(
      SummaryBuilder tally, long objects, long requests, SplittableRandom random) {
    int varied = 1 << 15;
    long left = requests;
    for (int object = 1; object < varied; object++) {
      long count = spread(random, (double) requests / varied);
      tally.object(count, object == 1 ? 1L << 62 : spread(random, 0x1p62));
      left -= count;
    }
    long singles = objects - varied;
    SummaryBuilder power = new SummaryBuilder(requests, true);
    power.object(1, 1);
    for (long bits = singles; bits > 0; bits >>= 1, power.merge(power)) {
      if ((bits & 1) == 1) {
        tally.merge(power);
      }
    }
    tally.object(left - singles, 1);
  }

  private static long spread(SplittableRandom random, double largest) {
    return (long) Math.pow(largest, random.nextDouble());
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void reformattedByAnEditor_opens(String encoding) throws IOException {
    Profile original = open(version1);
    Files.writeString(file, "\uFEFF" + version1.replace(",", ",\r\n  "), Charset.forName(encoding));

    assertThat(ProfileFile.read(file)).isEqualTo(original);
  }

  @Test
  void newerVersion_refused() {
    assertRefused("{\"type\": \"rankcache-profile\", \"version\": 2}", "version 2", "upgrade");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "null",
        "[]",
        "1\n2\n",
        "key,rate\n",
        "{\"schema\": 1}",
        "{\"type\": 1}",
        "\0\0\0\1\0"
      })
  void otherFile_refused(String text) {
    assertRefused(text, "not a rankcache profile");
  }

  @Test
  void missingFile_refused() {
    assertThatThrownBy(() -> ProfileFile.read(file))
        .isInstanceOf(TraceException.class)
        .hasMessageContaining("no such file");
  }

  @Test
  void truncatedOrExtended_refused() {
    for (int length = 30; length < version1.strip().length(); length += 97) {
      assertRefused(version1.substring(0, length), "damaged");
    }
    assertRefused(version1 + version1, "damaged");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "version":1        | "version":"1"                   | version
          "version":1        | "version":0                     | version
          "requests":840     | "requests":840.5                | requests
          "requests":840     | "requests":99999999999999999999 | requests
          "requests":840     | "requests":840,"requests":840   | malformed
          "objects":20       | "objects":21                    | objects
          "format":"csv"     | "format":7                      | format
          "filtered":3       | "filtered":-3                   | filtered
          "skipped":2,       | ''                              | skipped
          PT1M30.5S          | soon                            | duration
          "samplingRate":1.0 | "samplingRate":0                | sampling rate
          "samplingRate":1.0 | "samplingRate":1e999            | sampling rate
          "samplingRate":1.0 | "samplingRate":null             | samplingRate
          "binned":false     | "binned":0                      | binned
          "counts":[         | "counts":[7,                    | counts
          "counts":[         | "counts":[[],                   | counts
          [1,1,39]           | [1,1,null]                      | gaps
          "span":1           | "span":4294967297               | sizes.span
          "sizes":{          | "sizes":3,"other":{             | sizes
          """)
  void wrongField_refusedByName(String right, String wrong, String named) {
    assertThat(version1).contains(right);
    assertRefused(version1.replace(right, wrong), "damaged", named);
  }

  @Test
  @Tag("slow")
  void anyCountChanged_refused() {
    int from = version1.indexOf("\"counts\"");
    int to = version1.lastIndexOf("\"span\"");
    Matcher number = Pattern.compile("\\d+").matcher(version1).region(from, to);
    int tried = 0;
    for (int index = 0; number.find(); index++) {
      if (index % 23 == 0 || number.start() < from + 80 || number.start() > to - 400) {
        String before = version1.substring(0, number.start());
        String after = version1.substring(number.end());
        assertRefused(before + (Long.parseLong(number.group()) + 1) + after, "damaged");
        assertRefused(before + Long.MAX_VALUE + after, "damaged");
        tried++;
      }
    }
    assertThat(tried).isGreaterThan(200);
  }
}
