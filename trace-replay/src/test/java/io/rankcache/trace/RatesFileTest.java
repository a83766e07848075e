package io.rankcache.trace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RatesFileTest {

  private static RatesFile read(String text) {
    return RatesFile.read(Traces.source("rates.csv", text));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "key,rate,size\né,1.250,1500\nb,0.5,20",
        "\uFEFFKey;RATE;Size\r\né;1,250;1.500\r\n\r\nb;0,5;20\r\n;;\r\n",
        "Rates by key\n\nsize\trate\tkey\tnote\n1500\t1,25\té\tx\n20\t5e-1\tb\t",
        "key, rate, size\n\"é\", \"1,25\", \"1,500\"\nb, 50%, 20.0"
      })
  void sameHoweverSaved(String text) {
    for (byte[] bytes :
        List.of(
            text.getBytes(UTF_8),
            text.getBytes(UTF_16LE),
            text.replace("\uFEFF", "").getBytes(ISO_8859_1))) {
      RatesFile file = RatesFile.read(Traces.source("rates.csv", bytes));

      assertThat(file.keys()).containsExactly("é", "b");
      assertThat(file.rates().rate(0) / file.rates().rate(1)).isEqualTo(2.5);
      assertThat(file.rates().size(0)).isEqualTo(1500);
    }
  }

  @Test
  void keysGuardedAgainstSpreadsheets() {
    assertThat(read("key,rate\n'=a,1\n''@b,1\n'c,1\n'-5,1\n-5,1.0E-5").keys())
        .containsExactly("=a", "'@b", "'c", "'-5", "-5");
  }

  @Test
  void withoutSizes() {
    RatesFile file = read("key,rate\nkey,0\n010,3\n10,1");

    assertThat(file.keys()).containsExactly("key", "010", "10");
    assertThat(file.rates().hasSizes()).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "''                            | empty",
        "key,rate                      | no rates",
        "a,1~b,2                       | key,rate",
        "key,weight~a,1                | its columns are key, weight",
        "key,rate~a,1~b,-2             | line 3: the rate is '-2'",
        "key,rate~a,NaN                | line 2: the rate is 'NaN'",
        "key,rate~a,1e999              | finite",
        "key,rate~a,                   | line 2",
        "key,rate~a,0~b,0              | rates.csv",
        "key,rate~a,1~a,2              | 'a' recurs",
        "key,rate~a,0,5                | decimal commas",
        "key;rate~a;1.234~b;2          | thousands",
        "key;rate~a;0.5~b;0,5          | decimal mark",
        "key,rate,size~a,1,1.5         | whole number",
        "key,rate~a,1~b,2~Total,3      | totals"
      })
  void refused(String rows, String cause) {
    assertThatThrownBy(() -> read(rows.replace('~', '\n')))
        .isInstanceOf(TraceException.class)
        .hasMessageContaining(cause);
  }
}
