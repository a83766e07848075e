package io.rankcache.it;

import io.rankcache.testing.Command;
import io.rankcache.testing.Needs;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a stranger has: a clone by URL, at a path with a space in it, and a Maven repository with
 * nothing of rankcache's in it.
 */
record Checkout(Path directory, Path repository) {

  /** Clones the sources as they are now, committed or not. */
  static Checkout in(Path scratch) throws IOException {
    Path origin = scratch.resolve("origin");
    copySources(Needs.root(), origin);
    git(origin, "init");
    git(origin, "add", "--all");
    git(origin, "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "All");
    git(scratch, "clone", origin.toUri().toString(), "my clone");

    // Links to what is already downloaded, so that nothing is fetched again or installed there.
    Path downloaded = Path.of(System.getProperty("rankcache.repository"));
    Path repository = scratch.resolve("repository");
    linkAllBut("io", downloaded, repository);
    linkAllBut("rankcache", downloaded.resolve("io"), repository.resolve("io"));
    return new Checkout(scratch.resolve("my clone"), repository);
  }

  /** A program that runs in a directory, with this Java and this repository. */
  ProcessBuilder command(Path workingDirectory, Object... words) {
    List<String> line = Arrays.stream(words).map(String::valueOf).toList();
    ProcessBuilder command = new ProcessBuilder(line).directory(workingDirectory.toFile());
    command.environment().put("JAVA_HOME", System.getProperty("java.home"));
    command
        .environment()
        .put("MAVEN_OPTS", "-XX:TieredStopAtLevel=1 -Dmaven.repo.local=" + repository);
    command.environment().keySet().removeAll(Set.of("CLASSPATH", "JAVA_OPTS"));
    return command;
  }

  void maven(Path workingDirectory, String arguments) {
    String line = Needs.program("mvn") + " --quiet --batch-mode " + arguments;
    Command.run(command(workingDirectory, (Object[]) line.split(" "))).succeeded();
  }

  static void copySources(Path from, Path to) throws IOException {
    Files.walkFileTree(
        from,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes)
              throws IOException {
            if (directory.endsWith("target") || directory.endsWith(".git")) {
              return FileVisitResult.SKIP_SUBTREE;
            }
            Files.createDirectories(to.resolve(from.relativize(directory)));
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
              throws IOException {
            if (attributes.isRegularFile() && !file.endsWith(".git")) {
              Files.copy(file, to.resolve(from.relativize(file)));
            }
            return FileVisitResult.CONTINUE;
          }
        });
  }

  private static void git(Path directory, String... arguments) {
    ProcessBuilder git = new ProcessBuilder(Needs.program("git").toString());
    git.command().addAll(List.of(arguments));
    git.environment().put("GIT_CONFIG_GLOBAL", "/dev/null");
    Command.run(git.directory(directory.toFile())).succeeded();
  }

  private static void linkAllBut(String name, Path from, Path to) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> entries = Files.list(from)) {
      for (Path entry : entries.filter(path -> !path.endsWith(name)).toList()) {
        Files.createSymbolicLink(to.resolve(entry.getFileName()), entry);
      }
    }
  }
}
