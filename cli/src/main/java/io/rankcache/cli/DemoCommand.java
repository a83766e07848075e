package io.rankcache.cli;

import io.rankcache.replay.Study;
import io.rankcache.replay.Trace;
import io.rankcache.synthetic.SyntheticTrace;
import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceSource;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "demo", description = "Run compare on a built-in synthetic access log.")
final class DemoCommand extends StudyCommand {
  private static final String TITLE = "A synthetic access log (Zipf 0.9, drifting, with scans)";

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Decides the log, shuffling and random eviction. Default: 0.")
  private long seed;

  @Override
  public void run(Console console) throws IOException {
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    SyntheticTrace.zipf(0.9, 10_000)
        .drift(10_000)
        .scans(500, 50_000)
        .sizes(8192, 1.2)
        .seed(seed)
        .write(200_000, "combined", log);
    TraceSource source = TraceSource.of(TITLE, new ByteArrayInputStream(log.toByteArray()));
    check(console, List.of(), seed);
    studyAndPrint(
        console,
        Trace.read(List.of(source), ReadOptions.defaults().withFlagNames(true)),
        TITLE,
        seed,
        Study::compare);
  }
}
