package io.rankcache.predictor;

import io.rankcache.predictor.internal.profile.Source;
import io.rankcache.predictor.internal.stationary.RateTable;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Turns a profile's groups of objects into rates, and keeps their stationary models. */
final class ProfileRates {
  private final ProfileTables summary;
  private final Source source;
  private final Map<Capacity.Unit, Stationary> models = new ConcurrentHashMap<>();

  ProfileRates(ProfileTables summary, Source source) {
    this.summary = summary;
    this.source = source;
  }

  Rates withSizes() {
    ProfileTables.Sizes sizes = summary.sizes();
    return sizes == null ? withoutSizes() : rates(sizes.groups(), sizes.binned());
  }

  Stationary stationary(Capacity.Unit unit) {
    ProfileTables.Sizes sizes = summary.sizes();
    boolean sizesBlurCounts = unit == Capacity.Unit.ENTRIES && sizes != null && sizes.binned();
    return models.computeIfAbsent(
        unit, unused -> Stationary.of(sizesBlurCounts ? withoutSizes() : withSizes()));
  }

  private Rates withoutSizes() {
    return rates(summary.counts(), summary.binned());
  }

  private Rates rates(long[][] groups, boolean binned) {
    double seconds =
        source
            .duration()
            .map(time -> (double) time.toSeconds() + time.toNanosPart() / 1e9)
            .orElse(1.0);
    double[] rates =
        Arrays.stream(groups)
            .mapToDouble(row -> (double) row[1] / (double) row[0] / seconds)
            .toArray();
    long[] sizes =
        groups[0].length > 2 ? Arrays.stream(groups).mapToLong(row -> row[2]).toArray() : null;
    String caveat =
        source.samplingRate() < 1
            ? "from a sample of the keys"
            : binned ? "from a profile's binned objects" : null;
    return new Rates(new RateTable(rates, wholeTraceObjects(groups), sizes, caveat));
  }

  /** Scales a sample's object counts to the whole trace, carrying rounding errors forward. */
  private long[] wholeTraceObjects(long[][] groups) {
    long[] objects = Arrays.stream(groups).mapToLong(row -> row[0]).toArray();
    double carried = 0;
    for (int group = 0; source.samplingRate() < 1 && group < objects.length; group++) {
      double scaled = (double) objects[group] / source.samplingRate() + carried;
      objects[group] = Math.max(1, Math.round(scaled));
      carried = scaled - (double) objects[group];
    }
    return objects;
  }
}
