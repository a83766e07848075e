package io.rankcache.cli;

import io.rankcache.replay.Study;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The caches to study. */
final class StudyFlags {
  static final String WARMUP_HELP =
      "Replay but do not count the start: 10000 requests, 20%% or 2h. Default: none.";

  @Option(
      names = "--policy",
      paramLabel = "POLICY",
      split = ",",
      description = {
        "Any of lru, mru, kru:64, kru:50%%, irp, krp:8, random, fifo, complete-lru, caffeine, opt, or a Ranking class on $CLASSPATH.",
        "Default: lru,kru:50%%,mru,irp,random,fifo."
      })
  private String @Nullable [] policies;

  @Option(
      names = "--capacity",
      paramLabel = "CAPACITY",
      split = ",",
      description = {
        "Entries (1000), a share of the objects (10%%) or bytes (4096B, 64MiB, 1.5GB).",
        "Default: 1%%,10%%,25%%."
      })
  private String @Nullable [] capacities;

  @Option(names = "--per-object", description = "Add each object's figures.")
  private boolean perObject;

  boolean perObject() {
    return perObject;
  }

  /** Checks the flags, so it is called before a trace is read. */
  Study study() {
    Study study = new Study().perObject(perObject);
    if (policies != null) {
      study.policies(policies);
    }
    return capacities == null ? study : study.capacities(capacities);
  }
}
