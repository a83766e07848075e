package io.rankcache.cli;

import picocli.CommandLine.Command;

@Command(name = "network", description = "Replay and predict a tree of caches.")
final class NetworkCommand implements Action {
  @Override
  public void run(Console console) {
    throw new IllegalArgumentException("network is not part of this build");
  }
}
