package io.rankcache.report.internal.output;

import io.rankcache.replay.Findings;
import io.rankcache.replay.Result;
import java.util.List;
import java.util.Optional;

/** The results that compete with each other: every policy's at one capacity and lifetime. */
public record ResultGroup(List<Result> results, Optional<Result> best) {

  /** All the groups, in the order of the results. */
  public static List<ResultGroup> all(Findings findings) {
    return findings.results().stream().map(result -> of(findings, result)).distinct().toList();
  }

  static ResultGroup of(Findings findings, Result member) {
    return new ResultGroup(
        findings.results().stream()
            .filter(
                result ->
                    result.capacity().equals(member.capacity())
                        && result.ttl().equals(member.ttl()))
            .toList(),
        findings.best(member.capacity(), member.ttl()));
  }

  /** The best result of each group that has one. */
  static List<Result> best(Findings findings) {
    return all(findings).stream().flatMap(group -> group.best.stream()).toList();
  }
}
