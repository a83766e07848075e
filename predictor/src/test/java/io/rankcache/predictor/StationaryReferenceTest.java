package io.rankcache.predictor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.rankcache.EvictionPolicy;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Values that were computed apart from this code. */
class StationaryReferenceTest {
  private static final JsonNode REFERENCE =
      JsonMapper.shared()
          .readTree(StationaryReferenceTest.class.getResourceAsStream("stationary.json"));

  static Stream<JsonNode> cases() {
    return REFERENCE.get("cases").valueStream();
  }

  @ParameterizedTest(name = "case {index}")
  @MethodSource("cases")
  void predict_referenceCase(JsonNode expected) {
    long amount = expected.get("capacity").asLong();
    Capacity capacity = expected.has("sizes") ? Capacity.bytes(amount) : Capacity.entries(amount);

    Prediction actual =
        Stationary.of(rates(expected)).predict(policy(expected), capacity).orElseThrow();

    assertThat(actual.exact()).isTrue();
    assertThat(actual.hitRatio()).isCloseTo(expected.get("hitRatio").asDouble(), within(1e-10));
    if (expected.has("sizes")) {
      assertThat(actual.byteHitRatio().orElseThrow())
          .isCloseTo(expected.get("byteHitRatio").asDouble(), within(1e-10));
    }
    for (var object : expected.get("hitProbability").properties()) {
      assertThat(actual.hitProbability(Integer.parseInt(object.getKey()) - 1))
          .isCloseTo(object.getValue().asDouble(), within(1e-10));
    }
  }

  @ParameterizedTest
  @CsvSource({"lru, 0.418166035765", "random, 0.381570273094"})
  void predict_millionObjects(String policy, double hitRatio) {
    Prediction actual =
        Stationary.of(Rates.zipf(0.75, 1_000_000))
            .predict(EvictionPolicy.parse(policy), Capacity.entries(100_000))
            .orElseThrow();

    assertThat(actual.exact()).isTrue();
    assertThat(actual.hitRatio()).isCloseTo(hitRatio, within(1e-11));
  }

  static Stream<JsonNode> states() {
    return REFERENCE.get("states").valueStream();
  }

  @ParameterizedTest(name = "state {index}")
  @MethodSource("states")
  void logProbability_referenceState(JsonNode expected) {
    int[] state = expected.get("ranks").valueStream().mapToInt(n -> n.asInt() - 1).toArray();

    assertThat(Stationary.of(rates(expected)).logProbability(policy(expected), state))
        .isCloseTo(Math.log(expected.get("probability").asDouble()), within(1e-9));
  }

  static Stream<JsonNode> trees() {
    return REFERENCE.get("trees").valueStream();
  }

  @ParameterizedTest(name = "tree {index}")
  @MethodSource("trees")
  void parent_referenceTree(JsonNode expected) {
    EvictionPolicy random = EvictionPolicy.parse("random");
    List<CacheTree> leaves =
        expected
            .get("leaves")
            .valueStream()
            .map(
                leaf ->
                    CacheTree.leaf(
                        random, Capacity.entries(leaf.get("capacity").asLong()), rates(leaf)))
            .toList();

    Prediction root =
        CacheTree.parent(random, Capacity.entries(expected.get("rootCapacity").asLong()), leaves)
            .outcome()
            .orElseThrow();

    assertThat(root.exact()).isTrue();
    assertThat(root.hitRatio()).isCloseTo(expected.get("rootHitRatio").asDouble(), within(1e-10));
    assertThat(IntStream.range(0, 4).mapToDouble(root::hitProbability).toArray())
        .containsExactly(doubles(expected.get("rootHolds")), within(1e-10));
  }

  private static EvictionPolicy policy(JsonNode node) {
    return EvictionPolicy.parse(node.get("policy").asString());
  }

  private static Rates rates(JsonNode node) {
    if (node.has("zipf")) {
      return Rates.zipf(node.get("zipf").asDouble(), node.get("objects").asInt());
    }
    double[] rates = doubles(node.get("rates"));
    return node.has("sizes")
        ? Rates.of(rates, node.get("sizes").valueStream().mapToLong(JsonNode::asLong).toArray())
        : Rates.of(rates);
  }

  private static double[] doubles(JsonNode array) {
    return array.valueStream().mapToDouble(JsonNode::asDouble).toArray();
  }
}
