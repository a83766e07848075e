package io.rankcache.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.rankcache.cli.paper.PaperData;
import io.rankcache.cli.paper.PaperOutput;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What {@code paper} prints in each of its three forms, from one short simulation. */
class PaperOutputTest {
  private static final int REQUESTS = 30_000;

  /** Covers the paper's rounding to two digits and the noise of so few requests. */
  private static final double TOLERANCE = 0.015;

  private static JsonNode json;
  private static List<String> csv;
  private static String text;

  @BeforeAll
  static void print() throws IOException {
    var output = new PaperOutput(PaperData.compute(REQUESTS, 0));
    var jsonOut = new StringWriter();
    var csvOut = new StringWriter();
    var textOut = new StringWriter();
    output.json(jsonOut);
    output.csv(csvOut);
    output.table(textOut);
    json = JsonMapper.shared().readTree(jsonOut.toString());
    csv = csvOut.toString().lines().toList();
    text = textOut.toString();
  }

  /** Table 1 of Kesidis, "Stationary Distribution of a Generalized LRU-MRU Content Cache". */
  @ParameterizedTest
  @CsvSource({
    "0, mru,   0.52, 0.4578, 0.45",
    "1, kru:2, 0.54, 0.4213, 0.40",
    "2, kru:3, 0.56, 0.4014, 0.35",
    "3, kru:4, 0.58, 0.4026, 0.31",
    "4, kru:5, 0.60, 0.4187, 0.29",
    "5, lru,   0.62, 0.4423, 0.29"
  })
  void table_matchesThePaper(int row, String policy, double gap0, double gap1, double gap2) {
    double[] published = {gap0, gap1, gap2};
    for (int gap = 0; gap < published.length; gap++) {
      JsonNode cell = json.get("table").get(row * published.length + gap);
      double hitRatio = cell.get("hitRatio").asDouble();

      assertThat(cell.get("policy").asString()).isEqualTo(policy);
      assertThat(cell.get("minGap").asInt()).isEqualTo(gap);
      assertThat(hitRatio).as("D = %d", gap).isCloseTo(published[gap], within(TOLERANCE));
      assertThat(csv).contains("table1," + policy + ",6," + gap + ",,," + hitRatio + ",false");
      assertThat(textCell("Table 1", policy, "D = " + gap)).startsWith("~");
      assertThat(Double.parseDouble(textCell("Table 1", policy, "D = " + gap).substring(1)))
          .isCloseTo(hitRatio, within(1e-4));
    }
  }

  /**
   * The paper only plots these curves, so the hit ratio and the hit probabilities of the most and
   * the least popular object come from an independent implementation of the exact formulas.
   */
  @ParameterizedTest
  @CsvSource({
    "1, 6, mru,    0.521603537, 0.588225579, 0.475279350",
    "1, 6, kru:2,  0.542601423, 0.668346680, 0.448123827",
    "1, 6, kru:3,  0.562883708, 0.739839284, 0.418089293",
    "1, 6, kru:4,  0.582355536, 0.802295512, 0.384578698",
    "1, 6, kru:5,  0.600947511, 0.855466465, 0.346761111",
    "1, 6, lru,    0.618628955, 0.899308558, 0.303432268",
    "2, 6, lru,    0.618628955, 0.899308558, 0.303432268",
    "2, 6, irp,    0.674871220, 0.997241473, 0.183747450",
    "3, 3, mru,    0.282405306, 0.382338368, 0.212919025",
    "3, 3, random, 0.331953362, 0.553780089, 0.136186822",
    "3, 3, lru,    0.344325561, 0.609758927, 0.127133939",
    "3, 3, irp,    0.401815990, 0.844923518, 0.080436367"
  })
  void exactCurves_matchTheReference(
      int figure, int capacity, String policy, double hitRatio, double first, double last) {
    JsonNode curve = curve(figure, policy);
    String csvRow = "figure" + figure + "," + policy + "," + capacity + ",0,12,";

    assertThat(curve.get("exact").asBoolean()).isTrue();
    assertThat(curve.get("hitRatio").asDouble()).isCloseTo(hitRatio, within(1e-8));
    assertThat(curve.at("/hitProbability/1").asDouble()).isCloseTo(first, within(1e-8));
    assertThat(curve.at("/hitProbability/12").asDouble()).isCloseTo(last, within(1e-8));
    assertThat(csv)
        .filteredOn(line -> line.startsWith(csvRow))
        .singleElement()
        .asString()
        .endsWith("," + curve.at("/hitProbability/12").asDouble() + ",true");
    assertThat(Double.parseDouble(textCell("Figure " + figure, "12", policy)))
        .isCloseTo(last, within(1e-4));
  }

  /** The paper's Figure 2: kRP favours the most popular object more than LRU, less than IRP. */
  @ParameterizedTest
  @ValueSource(strings = {"krp:2", "krp:3", "krp:4", "krp:5"})
  void simulatedCurves_lieBetweenLruAndIrp(String policy) {
    JsonNode curve = curve(2, policy);

    assertThat(curve.get("exact").asBoolean()).isFalse();
    assertThat(curve.at("/hitProbability/1").asDouble()).isBetween(0.8993, 0.9973);
    assertThat(textCell("Figure 2", "1", policy)).startsWith("~");
  }

  private static JsonNode curve(int figure, String policy) {
    return json.at("/figures/" + (figure - 1) + "/curves")
        .valueStream()
        .filter(curve -> curve.get("policy").asString().equals(policy))
        .findFirst()
        .orElseThrow();
  }

  /** Finds a cell in the text table under {@code title}, by its row's label and its heading. */
  private static String textCell(String title, String label, String heading) {
    List<List<String>> rows =
        text.substring(text.indexOf(title + ":"))
            .lines()
            .skip(1)
            .map(line -> List.of(line.strip().split(" {2,}")))
            .toList();
    List<String> row = rows.stream().filter(r -> r.get(0).equals(label)).findFirst().orElseThrow();
    return row.get(rows.get(0).indexOf(heading));
  }
}
