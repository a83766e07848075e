package io.rankcache.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.rankcache.predictor.Profile;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.replay.internal.followup.FollowUps;
import io.rankcache.report.internal.output.WorkloadSummary;
import io.rankcache.report.internal.page.Report;
import io.rankcache.report.internal.page.TopKey;
import io.rankcache.testing.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class ReportTest {
  /** Ten turns of a loop of 100 keys, at a request a second. */
  private static final String LOOP =
      IntStream.range(0, 1000)
          .mapToObj(i -> (1_700_000_000 + i) + ",k" + i % 100 + ",1024\n")
          .collect(Collectors.joining("", "time,key,size\n", ""));

  @TempDir private Path folder;

  @Tag("slow")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          compare - --warmup 10% --policy lru,irp,adaptive | answer capacity lifetime results misses gap time popularity probability keys input
          compare - --json --sample 50% --policy lru,irp | answer capacity lifetime results misses gap time popularity probability keys input
          replay - --csv --capacity 5 --policy mru,opt | answer capacity lifetime results misses time popularity probability keys input
          replay - --capacity 5,8KiB --policy lru,fifo | answer capacity lifetime results misses time popularity probability keys input
          predict -                        | answer capacity results popularity probability keys input
          predict - --policy opt           | answer capacity results popularity keys input
          predict --zipf 1 --objects 3000  | answer capacity results popularity probability keys input
          """)
  void page_hasThePartsThatApply_andLeavesTheOutputAlone(String call, String parts)
      throws IOException {
    Path page = folder.resolve("report.html");
    // A replay's default policies include Caffeine, which never runs twice alike.
    String repeatable =
        call.startsWith("predict") ? call : call + " --policy lru,mru,irp,random,adaptive";

    assertThat(Cli.run(LOOP, repeatable, "--html", page)).isEqualTo(Cli.run(LOOP, repeatable));
    assertThat(all("<section id=\"(\\w+)\"", Files.readString(page)))
        .containsExactly(parts.split(" "));
  }

  @Test
  void loop_chartsShowWhatLruMustDo() throws IOException {
    String html = page(LOOP, "compare - --policy lru --capacity 100");

    assertThat(html).contains("With lru, a cache of 100 entries hits 90.0% of requests.");
    JsonNode overTime = lines(html, "time").get(0);
    assertThat(numbers(overTime, "y")).startsWith(0.0).endsWith(1.0);
    assertThat(numbers(overTime, "x").get(9)).isCloseTo(999 / 60.0, within(1e-3));
    assertThat(numbers(lines(html, "popularity").get(0), "y")).containsOnly(10.0);
    JsonNode chances = lines(html, "probability");
    assertThat(numbers(chances.get(0), "x")).containsExactly(10.0);
    assertThat(numbers(chances.get(0), "y")).containsExactly(0.9);
    assertThat(numbers(chances.get(1), "y")).containsExactly(1.0);
  }

  @Test
  void cacheOfOne_holdsEachObjectByItsShare() throws IOException {
    String html = page("key,rate\nb,1\na,3\n", "predict --rates - --policy lru --capacity 1");

    assertThat(numbers(lines(html, "probability").get(0), "y")).containsExactly(0.25, 0.75);
    assertThat(all("<code[^>]*>(.*)</code>", html)).containsExactly("a", "b");
  }

  @Test
  void estimates_areMarked() throws IOException {
    assertThat(page(LOOP, "predict - --policy lru")).contains("should hit ~", "An estimate");
    assertThat(page(LOOP, "replay - --sample 50%"))
        .contains("hits ~", "a sample of 50% of the keys", "Not ranked: irp", "Sampling biases");
  }

  @Test
  void leftOutLines_areCounted() throws IOException {
    String line = "h - - [10/Oct/2020:13:55:36 +0000] \"%s /a HTTP/1.1\" 200 5\n";
    String log = line.formatted("GET").repeat(6) + line.formatted("POST").repeat(2) + "junk\n";

    assertThat(page(log, "replay -"))
        .contains("by method</th><td>2<", "no request</th><td>1<", "<td>75.00%<", "line 9");
  }

  @Tag("slow")
  @Test
  void law_liesOnZipfCounts_andThePageDoesNotGrow() throws IOException {
    String call = "replay - --policy lru";
    String small = page(zipf(2000, 20_000), call);
    String large = page(zipf(40_000, 400_000), call);

    assertThat(large.length()).isCloseTo(small.length(), within(2000));
    // The first of 2,000 objects under Zipf's law gets 1 request in 8.178.
    assertThat(numbers(lines(small, "popularity").get(1), "y").get(0))
        .isCloseTo(20_000 / 8.178, within(200.0));
  }

  @Test
  void profileAlone_takesTopKeysFromElsewhere() throws IOException {
    try (Trace trace = Trace.read(Files.writeString(folder.resolve("loop.csv"), LOOP))) {
      Profile profile = trace.profile();
      Findings findings = new Study().predict(profile);
      Report report =
          Report.of(
                  WorkloadSummary.of("far", profile),
                  profile,
                  findings,
                  Optional.empty(),
                  FollowUps.of(findings, profile))
              .withTopKeys(List.of(new TopKey("<k>", 10)));

      assertThat(report.html()).contains("&lt;k&gt;", ">1.00%<").doesNotContain("id=\"time\"");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"compare", "replay", "predict", "predict --rates", "predict --profile"})
  void input_isNeverReplaced(String command) throws IOException {
    Path input = Files.writeString(folder.resolve("input.html"), LOOP);

    assertRefused(Cli.run("", command, input, "--html", input), 2, "would replace");
    assertThat(input).hasContent(LOOP);
  }

  @Test
  void badName_isRefusedBeforeTheWork() throws IOException {
    Path log = Files.writeString(folder.resolve("a.log"), LOOP);

    assertRefused(Cli.run("", "compare missing --html", log), 2, "is not a page");
    assertRefused(Cli.run("", "compare missing --html -"), 2, "needs a file");
    assertRefused(Cli.run("", "demo --html", folder), 1, "is a directory");
    assertRefused(Cli.run("", "demo --html", folder.resolve("no/r.html")), 1, "does not exist");
    assertThat(log).hasContent(LOOP);
  }

  @Test
  void failedRun_keepsTheOldPage() throws IOException {
    String old = page(LOOP, "replay -");

    assertRefused(Cli.run("", "replay - --html", folder.resolve("page")), 1, "empty");
    assertThat(folder.resolve("page")).hasContent(old);
  }

  @ParameterizedTest
  @ValueSource(strings = {"compare - --per-object", "replay - --per-object", "fit -"})
  void keys_stayTextInCsvAndOnTheTerminal(String call) {
    String trace =
        """
        {"key":"=cmd()"}
        {"key":"+cmd()"}
        {"key":"@cmd()"}
        {"key":"-cmd()"}
        {"key":"\\u001b[2J\\u009b\\u0007\\u202ecmd"}
        """;

    assertThat(Cli.run(trace, call + " --key-column key").succeeded())
        .contains("=cmd()", "\\x1b[2J\\x9b\\x07\\u202ecmd")
        .doesNotContainPattern("[\\p{C}&&[^\\n]]");
    assertThat(Cli.run(trace, call + " --key-column key --csv").succeeded())
        .contains("'=cmd()", "'+cmd()", "'@cmd()", "'-cmd()")
        .doesNotContainPattern("(?m)(^|,)\"?[=+@-]cmd");
  }

  private String page(String input, String call) throws IOException {
    Cli.run(input, call, "--html", folder.resolve("page")).succeeded();
    return Files.readString(folder.resolve("page"));
  }

  private static String zipf(int objects, int requests) {
    return Cli.run("", "generate --zipf 1 --objects", objects, "--requests", requests).succeeded();
  }

  private static void assertRefused(Command command, int status, String reason) {
    assertThat(command.status()).isEqualTo(status);
    assertThat(command.err()).contains(reason).hasLineCount(1);
    assertThat(command.out()).isEmpty();
  }

  /** The lines of a section's first chart. */
  private static JsonNode lines(String html, String section) {
    String rest = html.substring(html.indexOf("<section id=\"" + section + "\""));
    String json = all("data-chart=\"([^\"]*)\"", rest).get(0).replace("&#34;", "\"");
    return JsonMapper.shared().readTree(json).get("lines");
  }

  private static List<Double> numbers(JsonNode line, String axis) {
    return line.get(axis).valueStream().map(JsonNode::asDouble).toList();
  }

  private static List<String> all(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(match -> match.group(1)).toList();
  }
}
