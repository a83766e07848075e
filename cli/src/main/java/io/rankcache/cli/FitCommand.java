package io.rankcache.cli;

import io.rankcache.cli.files.OutputFiles;
import io.rankcache.predictor.Profile;
import io.rankcache.replay.Trace;
import io.rankcache.report.internal.output.FitOutput;
import io.rankcache.report.internal.output.WorkloadSummary;
import io.rankcache.trace.ProfileFile;
import io.rankcache.trace.internal.io.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "fit", description = "Fit rates, the popularity law and reuse histograms.")
final class FitCommand implements Action {
  @Option(
      names = {"-o", "--output"},
      paramLabel = "PROFILE",
      description = "Save a profile, with no keys in it, for predict and size.")
  private @Nullable Path profileFile;

  @Option(
      names = "--rates-out",
      paramLabel = "CSV",
      description = "Save each key's rate, as --rates reads it and --csv prints it.")
  private @Nullable Path ratesFile;

  @Mixin private OutputFlags output;
  @Mixin private TraceFlags traces;

  @Override
  public void run(Console console) throws IOException {
    output.check();
    OutputFiles.check(profileFile, traces.files());
    OutputFiles.check(ratesFile, traces.files());
    OutputFiles.check(ratesFile, profileFile == null ? List.of() : List.of(profileFile));
    try (Trace trace = traces.read(console)) {
      console.warn(trace.workload().warnings());
      Profile profile = trace.profile();
      WorkloadSummary summary = WorkloadSummary.of(traces.title(), trace.workload());
      FitOutput fit = new FitOutput(summary, profile, trace.rates());
      if (profile.samplingRate() < 1 && (ratesFile != null || output.isCsv())) {
        console.warn(
            List.of(
                "These rates are of the sampled keys only, and --rates will take them for the whole workload; a profile (-o) allows for the sample."));
      }
      if (profileFile != null && (trace.workload().writes() > 0 || trace.hasRecordedExpiry())) {
        console.warn(
            List.of(
                "A profile keeps the reads alone, without writes or a recorded cache's lifetimes; to count those, give predict and size the trace."));
      }
      if (profileFile != null) {
        ProfileFile.write(profile, profileFile);
      }
      if (ratesFile != null) {
        AtomicFile.write(ratesFile, out -> Console.print(out, fit::csv));
      }
      output.print(console, fit::table, fit::json, fit::csv);
    }
  }
}
