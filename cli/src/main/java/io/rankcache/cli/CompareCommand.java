package io.rankcache.cli;

import io.rankcache.replay.Study;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "compare",
    description = "Replay, fit and predict; explain the difference and name the best policy.")
final class CompareCommand extends StudyCommand {
  @Mixin private TraceFlags traces;

  @Override
  public void run(Console console) throws IOException {
    Study study = check(console, traces.files(), traces.seed());
    studyAndPrint(
        console, traces.read(console, study), traces.title(), traces.seed(), Study::compare);
  }
}
