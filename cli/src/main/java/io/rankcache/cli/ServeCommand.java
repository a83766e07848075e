package io.rankcache.cli;

import picocli.CommandLine.Command;

@Command(name = "serve", description = "Feed live caches from traces and expose their metrics.")
final class ServeCommand implements Action {
  @Override
  public void run(Console console) {
    throw new IllegalArgumentException("serve is not part of this build");
  }
}
