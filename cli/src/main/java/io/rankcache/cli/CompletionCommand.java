package io.rankcache.cli;

import java.io.IOException;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(name = "completion", description = "Print a completion script for bash and zsh.")
final class CompletionCommand implements Action {
  @Override
  public void run(Console console) throws IOException {
    console.print(out -> out.write(AutoComplete.bash("rankcache", Main.commandLine(""))));
  }
}
