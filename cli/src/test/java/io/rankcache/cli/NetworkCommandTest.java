package io.rankcache.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.rankcache.testing.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class NetworkCommandTest {
  private Path tree;

  @BeforeEach
  void writeTree(@TempDir Path directory) throws IOException {
    tree =
        Files.writeString(
            directory.resolve("tree.json"),
            """
            {"name": "=root", "policy": "random", "capacity": 1, "children": [
              {"name": "a", "policy": "random", "capacity": 2,
               "rates": {"1": 1, "2": 0.5, "3": 0.3, "4": 0.2}},
              {"name": "b", "policy": "random", "capacity": 1,
               "rates": {"4": 0.6, "3": 0.4, "2": 0.9, "1": 0.2}}]}
            """);
  }

  @Test
  void json_givesReferenceValues() {
    JsonNode root =
        Cli.json("", "network --json --per-object --requests 200000", tree).at("/nodes/0");

    assertThat(root.at("/stationary/exact").asBoolean()).isTrue();
    assertThat(root.at("/stationary/hitRatio").asDouble())
        .isCloseTo(0.1069748885315313, within(1e-9));
    assertThat(root.at("/stationary/hitProbability/4").asDouble())
        .isCloseTo(0.24865732006449723, within(1e-9));
    assertThat(root.at("/observed/hitRatio").asDouble()).isCloseTo(0.107, within(0.005));
  }

  @Test
  void tableAndCsv() {
    assertThat(Cli.run("", "network --requests 1000 --warmup 20%", tree).succeeded())
        .startsWith("800 requests")
        .contains("10.70%", "\n  a ");
    assertThat(Cli.run("", "network --requests 1000 --csv", tree).succeeded().lines())
        .hasSize(4)
        .anyMatch(line -> line.startsWith("a,'=root,random,2,entries,"));
  }

  @ParameterizedTest
  @CsvSource({
    "--requests 0, 2",
    "--warmup 2h, 2",
    "--warmup 100%, 2",
    "--requests 5 --warmup 5, 1"
  })
  void mistake_getsOneLine(String options, int status) {
    Command result = Cli.run("", "network " + options, tree);

    assertThat(result.status()).isEqualTo(status);
    assertThat(result.err().lines()).hasSize(1);
    assertThat(result.out()).isEmpty();
  }
}
