package io.rankcache.cli;

import io.rankcache.cli.paper.PaperData;
import io.rankcache.cli.paper.PaperOutput;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "paper",
    description = "Regenerate the table and the plots' data of Kesidis's paper.")
final class PaperCommand implements Action {
  @Option(
      names = "--requests",
      paramLabel = "R",
      description = "The length of each simulation. Default: 20000000.")
  private long requests = 20_000_000;

  @Option(names = "--seed", paramLabel = "N", description = "Decides the simulations. Default: 0.")
  private long seed;

  @Mixin private OutputFlags output;

  @Override
  public void run(Console console) throws IOException {
    output.check();
    PaperOutput printer = new PaperOutput(PaperData.compute(requests, seed));
    output.print(console, printer::table, printer::json, printer::csv);
  }
}
