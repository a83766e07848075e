package io.rankcache.cli;

import picocli.CommandLine.Command;

@Command(
    name = "paper",
    description = "Regenerate the table and the plots' data of Kesidis's paper.")
final class PaperCommand implements Action {
  @Override
  public void run(Console console) {
    throw new IllegalArgumentException("paper is not part of this build");
  }
}
