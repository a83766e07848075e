package io.rankcache.spark;

import io.rankcache.predictor.Rates;
import io.rankcache.report.internal.output.FitOutput;
import io.rankcache.report.internal.output.WorkloadSummary;
import io.rankcache.spark.Keys.KeyCount;
import io.rankcache.spark.internal.files.Outputs;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import picocli.CommandLine.Command;

@Command(name = "fit", description = "Fit the popularity law and reuse histograms.")
final class FitCommand extends JobCommand {
  /** The number of top keys that the results list. */
  private static final int TOP = 10;

  @Override
  List<String> answer(SparkTrace trace, String title, Writer results, Outputs outputs)
      throws IOException {
    List<KeyCount> top = trace.mostRequested(TOP);
    double seconds =
        trace
            .profile()
            .duration()
            .map(time -> ((double) time.toSeconds() * 1e6 + time.toNanosPart() / 1e3) / 1e6)
            .orElse(1.0);
    FitOutput fit =
        new FitOutput(
            WorkloadSummary.of(title, trace.reading(), top.stream().map(KeyCount::key).toList()),
            trace.profile(),
            Rates.of(top.stream().mapToDouble(key -> (double) key.requests() / seconds).toArray()));
    if (json) {
      fit.json(results);
    } else {
      fit.table(results);
    }
    return trace.reading().warnings();
  }
}
