package io.rankcache.cli;

import io.rankcache.cli.internal.Subject;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Study;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "replay", description = "Count hits alone, as fast as possible.")
final class ReplayCommand implements Action {
  @Mixin private StudyFlags caches;

  @Option(names = "--warmup", paramLabel = "LENGTH", description = StudyFlags.WARMUP_HELP)
  private String warmup = "0";

  @Mixin private OutputFlags output;
  @Mixin private TraceFlags traces;

  @Override
  public void run(Console console) throws IOException {
    output.check();
    Study study = caches.study().warmup(warmup).seed(traces.seed());
    Findings findings;
    try (Progress progress = new Progress(console)) {
      findings =
          study
              .progress(progress.replaying())
              .replay(traces.sources(console), traces.options().withProgress(progress.reading()));
    }
    Subject subject =
        Subject.of(traces.title(), findings.workload().orElseThrow(), findings.sampleRate());
    output.print(console, subject, findings, caches.perObject());
  }
}
