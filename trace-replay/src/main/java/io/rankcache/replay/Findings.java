package io.rankcache.replay;

import io.rankcache.EvictionPolicy.Kind;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Profile;
import io.rankcache.replay.internal.Reading;
import io.rankcache.trace.Workload;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that one {@link Study} found. Immutable, and valid after its trace is closed. */
public final class Findings {
  private final @Nullable Workload workload;
  private final Supplier<List<String>> inputWarnings;
  private final @Nullable Profile profile;
  private final double sampleRate;
  private final long warmup;
  private final List<Result> results;

  Findings(
      @Nullable Workload workload,
      @Nullable Profile profile,
      double sampleRate,
      long warmup,
      List<Result> results) {
    this(workload, () -> warningsOf(workload, sampleRate), profile, sampleRate, warmup, results);
  }

  Findings(
      @Nullable Workload workload,
      Supplier<List<String>> inputWarnings,
      @Nullable Profile profile,
      double sampleRate,
      long warmup,
      List<Result> results) {
    this.workload = workload;
    this.inputWarnings = inputWarnings;
    this.profile = profile;
    this.sampleRate = sampleRate;
    this.warmup = warmup;
    this.results = List.copyOf(results);
  }

  /** What was read, if the study was of a trace on this machine. */
  public Optional<Workload> workload() {
    return Optional.ofNullable(workload);
  }

  /** The profile behind the forecasts, if there were any. */
  public Optional<Profile> profile() {
    return Optional.ofNullable(profile);
  }

  /** The share of the keys that was replayed or fitted: 1 unless the trace is a sample. */
  public double sampleRate() {
    return sampleRate;
  }

  /** The requests that were replayed but not counted. */
  public long warmup() {
    return warmup;
  }

  /** One result for each policy and capacity: by policy within capacity, in the order given. */
  public List<Result> results() {
    return results;
  }

  /** The capacities, resolved and without repeats, in the order given. */
  public List<Capacity> capacities() {
    return results.stream().map(Result::capacity).distinct().toList();
  }

  /**
   * The policy to deploy at a capacity: the first with the highest observed hit ratio. It is never
   * {@code opt}, which cannot be deployed, nor IRP or kRP from a sample, which flatters them.
   */
  public Optional<Result> best(Capacity capacity) {
    return results.stream()
        .filter(result -> result.capacity().equals(capacity) && result.observed().isPresent())
        .filter(result -> result.policy().kind() != Kind.OPT)
        .filter(result -> sampleRate == 1 || result.policy().kind() != Kind.KRP)
        .reduce((best, next) -> hitRatio(next) > hitRatio(best) ? next : best);
  }

  /** Sentences on what could make these results mislead, the reader's warnings among them. */
  public List<String> warnings() {
    return Stream.concat(inputWarnings.get().stream(), Warnings.about(this).stream()).toList();
  }

  private static List<String> warningsOf(@Nullable Workload workload, double sampleRate) {
    return workload == null
        ? List.of()
        : Warnings.aboutInput(Reading.of(workload, sampleRate), workload::objectsIgnoringQuery);
  }

  private static double hitRatio(Result result) {
    return result.observed().orElseThrow().hitRatio();
  }
}
