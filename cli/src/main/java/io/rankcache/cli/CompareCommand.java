package io.rankcache.cli;

import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "compare",
    description = "Replay, fit and predict; explain the difference and name the best policy.")
final class CompareCommand implements Action {
  @Mixin private ComparisonFlags comparison;
  @Mixin private TraceFlags traces;

  @Override
  public void run(Console console) throws IOException {
    comparison.compare(
        console, traces.files(), () -> traces.read(console), traces::title, traces.seed());
  }
}
