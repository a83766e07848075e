package io.rankcache.cli;

import io.rankcache.replay.Findings;
import io.rankcache.replay.Study;
import io.rankcache.report.internal.output.WorkloadSummary;
import io.rankcache.trace.Workload;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "replay", description = "Count hits alone, as fast as possible.")
final class ReplayCommand extends StudyCommand {
  @Mixin private TraceFlags traces;

  @Override
  public void run(Console console) throws IOException {
    Study study = check(console, traces.files(), traces.seed());
    if (wantsPage()) {
      // The page goes through the trace again, so the trace is kept and not streamed.
      studyAndPrint(
          console, traces.read(console, study), traces.title(), traces.seed(), Study::replay);
      return;
    }
    Findings findings;
    try (ProgressBar progress = new ProgressBar(console)) {
      findings =
          study
              .progress(progress.replaying())
              .replay(traces.sources(console), traces.options().withProgress(progress.reading()));
    }
    Workload read = findings.workload().orElseThrow();
    print(console, WorkloadSummary.of(traces.title(), read), findings);
  }
}
