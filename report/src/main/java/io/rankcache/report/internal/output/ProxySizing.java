package io.rankcache.report.internal.output;

import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Profile;
import io.rankcache.replay.CapacityCurve;
import io.rankcache.replay.CapacityCurve.Basis;
import io.rankcache.replay.CapacityCurve.Point;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Study;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The size in bytes for a proxy or a CDN, whose owner can choose its size but not its policy.
 *
 * @param curve LRU's hit ratio against its capacity in bytes
 * @param size the size worth having on that curve
 * @param meanObject the mean size of an object, in bytes
 * @param exact whether the curve is a replay of every key
 * @param condition the lifetimes that it holds for, after a space; empty if none was in question
 */
public record ProxySizing(
    CapacityCurve curve, Point size, long meanObject, boolean exact, String condition) {
  static final String DISK_OVERHEAD =
      "A disk cache also stores headers and fills whole blocks, so allow about 4 KiB more for each object";

  /**
   * Finds it in the manner of the findings, by replay or by forecast. Empty unless they are about
   * an access log that has sizes, in which something can hit.
   *
   * @param studies gives a new study with the settings that the findings had
   */
  public static Optional<ProxySizing> of(
      WorkloadSummary summary,
      Findings findings,
      Profile profile,
      Supplier<Study> studies,
      Function<Study, Findings> replay) {
    long bytes = profile.bytes().orElse(0);
    if (!summary.isAccessLog() || bytes == 0) {
      return Optional.empty();
    }
    boolean replayed = findings.results().get(0).observed().isPresent();
    long everything = (long) Math.ceil((double) bytes / profile.samplingRate());
    ResultExpiry lifetimes = ResultExpiry.first(findings);
    String condition = ResultExpiry.condition(findings);
    Study lru =
        lifetimes
            .applyTo(studies.get())
            .perObject(false)
            .policies("lru")
            .capacities(everything + "B");
    Findings ceiling = replayed ? replay.apply(lru) : lru.predict(profile);
    CapacityCurve curve = CapacityCurve.of(ceiling, Capacity.Unit.BYTES, profile, studies, replay);
    boolean exact = replayed && !profile.isSample();
    return curve
        .worthHaving()
        .map(size -> new ProxySizing(curve, size, bytes / profile.objects(), exact, condition));
  }

  /**
   * What the size gives, beside what holding everything would.
   *
   * @param format writes a ratio, given whether it is exact
   */
  public String gain(BiFunction<OptionalDouble, Boolean, String> format) {
    Point top = curve.points().get(curve.points().size() - 1);
    return "lru hits %s in %s, and no size gives more than %s."
        .formatted(percent(size, format), Text.capacity(size.capacity()), percent(top, format));
  }

  /** Why a disk cache needs more room than its objects' sizes add up to. */
  public String overhead() {
    return DISK_OVERHEAD + "; here they average " + Text.bytes(meanObject) + ".";
  }

  private String percent(Point point, BiFunction<OptionalDouble, Boolean, String> format) {
    return format.apply(
        point.hitRatio(curve.basis()),
        exact || (curve.basis() == Basis.STATIONARY && point.stationaryExact()));
  }
}
