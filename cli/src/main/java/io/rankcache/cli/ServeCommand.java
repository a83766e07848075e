package io.rankcache.cli;

import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.rankcache.EvictionPolicy;
import io.rankcache.advisor.CacheAdvisor;
import io.rankcache.cli.serve.LiveCaches;
import io.rankcache.cli.serve.MetricsServer;
import io.rankcache.cli.serve.RequestSchedule;
import io.rankcache.internal.policy.PolicyTraits;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.internal.simulation.ExpirySettings;
import io.rankcache.replay.Lifetime;
import io.rankcache.replay.internal.CapacitySpec;
import io.rankcache.replay.internal.ExpiryPlan;
import io.rankcache.replay.internal.SpooledTrace;
import io.rankcache.replay.internal.TraceSpooler;
import io.rankcache.replay.internal.spool.EventSpool;
import io.rankcache.report.internal.flags.CapacityList;
import io.rankcache.report.internal.flags.LifetimeFlags;
import io.rankcache.report.internal.flags.ShareConverter;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.Workload;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "serve", description = "Feed live caches from traces and expose their metrics.")
final class ServeCommand implements Action {
  @Option(
      names = "--policy",
      paramLabel = "POLICY",
      split = ",",
      description = "Any that a live cache runs, or caffeine. Default: lru,random,caffeine.")
  private String[] policyNames = {"lru", "random", "caffeine"};

  @Option(
      names = "--capacity",
      paramLabel = "CAPACITY,...",
      description =
          "Entries (1000, 10k, 1M), a share of the objects (10%%) or bytes (64MiB). Default: 10%%.")
  private String[] capacityNames = {"10%"};

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Requests a second, for each cache. Default: 10000.")
  private double rate = 10_000;

  @Option(
      names = "--passes",
      paramLabel = "N",
      description = "Feed the trace this many times, then only serve. Default: without end.")
  private long passes = Long.MAX_VALUE;

  @Option(
      names = "--duration",
      paramLabel = "SECONDS",
      description = "Exit after this long. Default: when interrupted.")
  private @Nullable Double seconds;

  @Option(
      names = "--target",
      paramLabel = "RATIO",
      converter = ShareConverter.class,
      description = "The hit ratio for which a capacity is found. Default: 0.9.")
  private double target = 0.9;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "Where to listen. There is no authentication. Default: 127.0.0.1.")
  private String host = "127.0.0.1";

  @Option(names = "--port", paramLabel = "N", description = "0 takes a free one. Default: 9464.")
  private int port = 9464;

  @Mixin private LifetimeFlags lifetimes;
  @Mixin private TraceFlags traces;

  @Override
  public void run(Console console) throws IOException, InterruptedException {
    List<EvictionPolicy> policies =
        Arrays.stream(policyNames).map(EvictionPolicy::parse).distinct().toList();
    CapacityList given = CapacityList.of(capacityNames);
    List<CapacitySpec> capacities = given.capacities().stream().map(CapacitySpec::parse).toList();
    check(policies, capacities);
    console.warn(given.warnings());
    List<Lifetime> ttls = lifetimes.ttls();
    ExpiryPlan plan = lifetimes.plan();
    CacheAdvisor.Builder advisors =
        CacheAdvisor.newBuilder().target(target).refreshInterval(Duration.ofSeconds(5));
    PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

    try (MetricsServer server = new MetricsServer(host, port, registry);
        TraceSpooler spooler = new TraceSpooler(EnumSet.allOf(EventSpool.Column.class))) {
      Workload workload = traces.read(console, plan.expires(), spooler);
      SpooledTrace trace = spooler.trace(workload);
      console.warn(workload.warnings());
      plan.requireTimes(workload.hasTimes(), true);
      List<ExpirySettings> expiries = plan.settings(trace.counts().layout().recordedExpiry());
      try (LiveCaches caches = new LiveCaches(workload, advisors, registry, traces.seed())) {
        for (int i = 0; i < ttls.size(); i++) {
          for (Capacity capacity : resolve(capacities, workload)) {
            for (EvictionPolicy policy : policies) {
              caches.add(policy, capacity, ttls.get(i), expiries.get(i));
            }
          }
        }
        server.start();
        console.print(out -> out.write(server.url() + "\n"));
        console.tell("feeding " + String.join(", ", caches.names()) + "; stop with Ctrl-C");
        feed(trace, expiries.stream().anyMatch(ExpirySettings::variable), caches, console);
      }
    }
  }

  private void feed(SpooledTrace trace, boolean withLifetimes, LiveCaches caches, Console console)
      throws InterruptedException {
    RequestSchedule schedule =
        new RequestSchedule(rate, seconds == null ? Double.POSITIVE_INFINITY : seconds);
    for (long pass = 0; pass < passes && !schedule.isOver(); pass++) {
      caches.startPass();
      trace.scan(
          withLifetimes,
          batch -> {
            for (int i = 0; i < batch.count() && schedule.awaitTurn(); i++) {
              caches.apply(batch, i);
            }
          });
    }
    if (!schedule.isOver()) {
      caches.refreshAdvice();
      console.tell("the trace has been fed; still serving");
      TimeUnit.NANOSECONDS.sleep(schedule.nanosLeft());
    }
  }

  private void check(List<EvictionPolicy> policies, List<CapacitySpec> capacities) {
    if (policies.isEmpty() || capacities.isEmpty()) {
      throw new IllegalArgumentException("give at least one --policy and one --capacity");
    }
    requirePositive("--rate", rate);
    requirePositive("--passes", (double) passes);
    requirePositive("--duration", seconds == null ? 1 : seconds);
    if (traces.options().sampleRate() < 1) {
      throw new IllegalArgumentException("the advisor takes its own sample; leave out --sample");
    }
    for (EvictionPolicy policy : policies) {
      if (PolicyTraits.of(policy).engine() != PolicyTraits.Engine.CAFFEINE) {
        policy.newRanking(1, 0); // Refuses those that only a replay can run.
      }
      capacities.forEach(capacity -> capacity.resolve(1).requireUsable(policy, true));
    }
  }

  private static List<Capacity> resolve(List<CapacitySpec> capacities, Workload workload) {
    if (!workload.hasSizes() && capacities.stream().anyMatch(CapacitySpec::inBytes)) {
      throw new TraceException("the trace has no object sizes; give --capacity in entries");
    }
    return capacities.stream().map(spec -> spec.resolve(workload.objects())).distinct().toList();
  }

  private static void requirePositive(String option, double value) {
    if (Double.isNaN(value) || value <= 0) {
      throw new IllegalArgumentException(option + " must be above 0");
    }
  }
}
