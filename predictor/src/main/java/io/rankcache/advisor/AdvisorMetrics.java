package io.rankcache.advisor;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.rankcache.EvictionPolicy;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/**
 * Publishes an advisor's {@link Advice} as Micrometer gauges named {@code rankcache.advisor.*}.
 *
 * <pre>{@code
 * new AdvisorMetrics(advisor, "pages").bindTo(registry);
 * }</pre>
 *
 * <p>The gauges are fixed when they are bound, and read NaN while there is no advice. Reading one
 * computes nothing: a daemon thread, shared by all advisors, keeps them current. They are removed
 * when the advisor is closed or its cache is garbage collected.
 */
@SuppressWarnings("exports") // Micrometer is optional, so its users require it themselves.
public final class AdvisorMetrics implements MeterBinder {
  private static final String PREFIX = "rankcache.advisor.";

  private final Monitor monitor;
  private final Tags tags;

  /** Tags the gauges with {@code cache=cacheName}. */
  public AdvisorMetrics(CacheAdvisor<?> advisor, String cacheName) {
    this(advisor, cacheName, Tags.empty());
  }

  /** Adds further tags. Prometheus needs every cache in a registry to have the same tag keys. */
  public AdvisorMetrics(CacheAdvisor<?> advisor, String cacheName, Iterable<Tag> tags) {
    this.monitor = advisor.monitor;
    this.tags = Tags.concat(tags, "cache", cacheName);
  }

  /**
   * Registers the gauges, in place of those of any earlier advisor with the same name and tags. It
   * does nothing once the advisor is closed.
   */
  @Override
  public void bindTo(MeterRegistry registry) {
    monitor.whileOpen(
        () -> {
          Binding binding = new Binding(registry);
          binding.removePredecessors();
          binding.registerHitRatios();
          binding.registerSizing();
          binding.registerMisses();
          Advice.LIFETIME_SCALES.forEach(binding::registerLifetime);
          monitor.policies.forEach(binding::registerPolicy);
          MeterRefresher.add(monitor);
          return binding::remove;
        });
  }

  private static String label(double scale) {
    return BigDecimal.valueOf(scale).stripTrailingZeros().toPlainString();
  }

  private final class Binding {
    private final MeterRegistry registry;
    private final Set<Meter> meters = Collections.newSetFromMap(new IdentityHashMap<>());

    Binding(MeterRegistry registry) {
      this.registry = registry;
    }

    void removePredecessors() {
      List<Tag> own = tags.stream().toList();
      for (Meter meter : registry.getMeters()) {
        Meter.Id id = meter.getId();
        if (id.getName().startsWith(PREFIX) && id.getTags().containsAll(own)) {
          registry.remove(meter);
        }
      }
    }

    void registerHitRatios() {
      String help = "The recent hit ratio, as observed and as predicted";
      gauge("hit.ratio", help, Advice::observedHitRatio, "source", "observed");
      gauge("hit.ratio", help, Advice::stationaryHitRatio, "source", "stationary");
      gauge("hit.ratio", help, Advice::forecastHitRatio, "source", "forecast");
      gauge("reads", "The recent reads that the advice describes", Advice::reads);
      gauge("sample.rate", "The share of the keys that is sampled", Advice::sampleRate);
    }

    void registerSizing() {
      gauge("capacity", "The capacity that the what-ifs scale", Advice::capacity);
      gauge("target.hit.ratio", "The hit ratio to size for", Advice::target);
      gauge(
          "target.capacity",
          "The capacity that the target needs; NaN if out of reach",
          advice ->
              advice.capacityForTarget().stream().asDoubleStream().findAny().orElse(Double.NaN));
    }

    void registerMisses() {
      gauge("ceiling.hit.ratio", "The hit ratio with room for every key", Advice::ceiling);
      registerCause("first", Advice.Misses::first);
      registerCause("evicted", Advice.Misses::evicted);
      registerCause("expired", Advice.Misses::expired);
      registerCause("invalidated", Advice.Misses::invalidated);
    }

    private void registerCause(String cause, ToDoubleFunction<Advice.Misses> share) {
      gauge(
          "miss.ratio",
          "The estimated share of the reads that miss for a cause",
          advice -> share.applyAsDouble(advice.misses()),
          "cause",
          cause);
      gauge(
          "ceiling.miss.ratio",
          "The share of the reads that would miss for a cause with room for every key",
          advice -> share.applyAsDouble(advice.ceilingMisses()),
          "cause",
          cause);
    }

    void registerLifetime(double scale) {
      gauge(
          "lifetime.hit.ratio",
          "The estimated hit ratio at a multiple of the lifetime; NaN if nothing expires",
          advice ->
              advice.lifetimeWhatIfs().stream()
                  .filter(whatIf -> whatIf.scale() == scale)
                  .mapToDouble(Advice.LifetimeWhatIf::hitRatio)
                  .findAny()
                  .orElse(Double.NaN),
          "scale",
          label(scale));
    }

    void registerPolicy(EvictionPolicy policy) {
      gauge(
          "best.policy",
          "1 for the best policy at the present capacity, else 0",
          advice -> advice.bestPolicy().equals(policy) ? 1 : 0,
          "policy",
          policy.name());
      for (double scale : Advice.SCALES) {
        gauge(
            "whatif.hit.ratio",
            "The estimated hit ratio under a policy, at a multiple of the capacity",
            advice -> advice.hitRatio(policy, scale),
            "policy",
            policy.name(),
            "current",
            String.valueOf(policy.equals(monitor.policies.get(0))),
            "scale",
            label(scale));
      }
    }

    /** Matches by identity, since a later advisor's gauges may have the same names and tags. */
    void remove() {
      registry.getMeters().stream().filter(meters::contains).forEach(registry::remove);
      MeterRefresher.remove(monitor);
    }

    private void gauge(String name, String help, ToDoubleFunction<Advice> value, String... more) {
      ToDoubleFunction<Monitor> reading =
          source -> {
            Advice advice = source.latest().advice();
            return advice == null ? Double.NaN : value.applyAsDouble(advice);
          };
      meters.add(
          Gauge.builder(PREFIX + name, monitor, reading)
              .description(help)
              .tags(tags.and(more))
              .register(registry));
    }
  }
}
