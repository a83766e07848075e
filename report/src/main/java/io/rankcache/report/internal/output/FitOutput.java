package io.rankcache.report.internal.output;

import io.rankcache.predictor.Profile;
import io.rankcache.predictor.Profile.ReuseBin;
import io.rankcache.predictor.Rates;
import io.rankcache.predictor.ZipfFit;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.TreeMap;
import tools.jackson.core.JsonGenerator;

/**
 * What was fitted from a trace, for people and as JSON and CSV.
 *
 * @param rates indexed as the summary's keys are
 */
public record FitOutput(WorkloadSummary summary, Profile profile, Rates rates) {
  private static final int TOP = 10;

  /** Prints the popularity law, the top keys and a coarse histogram of gaps. */
  public void table(Writer out) throws IOException {
    summary.write(out);
    out.write('\n');
    preview().table(out);
    out.write('\n');
    Text.paragraph(
        "Popularity: " + profile.zipf().map(FitOutput::law).orElse("too few repeats to fit a law"),
        out);
    out.write("Seen once: " + Text.percent(profile.seenOnceShare()) + " of the objects\n");
    out.write("Unseen mass: " + Text.percent(profile.unseenMass(), false));
    out.write(" of further requests will be for new objects\n");
    if (profile.bytes().isPresent()) {
      out.write("All objects together: " + Text.bytes(profile.bytes().getAsLong()) + "\n");
    }
    out.write('\n');
    new TextTable<Integer>()
        .figure(perSecond() ? "per second" : "requests", this::rate)
        .text("most requested keys", summary.keys()::get)
        .write(top(rates, TOP), out);
    out.write('\n');
    new TextTable<Map.Entry<String, Long>>()
        .text("requests since the key's last", Map.Entry::getKey)
        .figure("requests", row -> Text.count(row.getValue()))
        .figure("share", row -> Text.percent((double) row.getValue() / (double) profile.requests()))
        .write(gaps(), out);
  }

  public void json(Writer out) throws IOException {
    Json.document(
        out,
        json -> {
          summary.write(json);
          profile.zipf().ifPresent(zipf -> zipf(json, zipf));
          json.writeNumberProperty("seenOnce", profile.seenOnceShare())
              .writeNumberProperty("unseenMass", profile.unseenMass())
              .writeStringProperty("ratesPer", perSecond() ? "second" : "trace")
              .writeArrayPropertyStart("top");
          for (int object : top(rates, TOP)) {
            json.writeStartObject()
                .writeStringProperty("key", summary.keys().get(object))
                .writeNumberProperty("rate", rates.rate(object))
                .writeEndObject();
          }
          json.writeEndArray().writeArrayPropertyStart("reuse");
          for (ReuseBin bin : profile.reuse()) {
            json.writeStartObject()
                .writeNumberProperty("shortest", bin.shortest())
                .writeNumberProperty("longest", bin.longest())
                .writeNumberProperty("requests", bin.requests())
                .writeEndObject();
          }
          json.writeEndArray();
          preview().json(json);
        });
  }

  /** Prints every key's rate, as a rates file. */
  public void csv(Writer out) throws IOException {
    out.write(rates.hasSizes() ? "key,rate,size\n" : "key,rate\n");
    for (int object = 0; object < rates.groups(); object++) {
      if (rates.hasSizes()) {
        Csv.row(out, summary.keys().get(object), rates.rate(object), rates.size(object));
      } else {
        Csv.row(out, summary.keys().get(object), rates.rate(object));
      }
    }
  }

  private RequestPreview preview() {
    return new RequestPreview(Objects.requireNonNull(summary.counts()).firstRequests());
  }

  private boolean perSecond() {
    return profile.duration().isPresent();
  }

  private String rate(int object) {
    return perSecond() ? Text.number(rates.rate(object)) : Text.count((long) rates.rate(object));
  }

  /** The numbers of the objects with the highest rates, highest first; of equals, the earliest. */
  public static List<Integer> top(Rates rates, int most) {
    Comparator<Integer> byRate =
        Comparator.<Integer>comparingDouble(rates::rate).thenComparing(Comparator.reverseOrder());
    PriorityQueue<Integer> top = new PriorityQueue<>(byRate);
    for (int object = 0; object < rates.groups(); object++) {
      if (rates.rate(object) > (top.size() < most ? 0 : rates.rate(top.element()))) {
        top.add(object);
      }
      if (top.size() > most) {
        top.remove();
      }
    }
    return top.stream().sorted(byRate.reversed()).toList();
  }

  /**
   * Merges the profile's bins, which never cross a power of two, into a row for each power of 8.
   */
  private List<Map.Entry<String, Long>> gaps() {
    Map<Long, Long> byStart = new TreeMap<>();
    for (ReuseBin bin : profile.reuse()) {
      int octave = Long.SIZE - 1 - Long.numberOfLeadingZeros(bin.shortest());
      byStart.merge(1L << (octave / 3 * 3), bin.requests(), Long::sum);
    }
    List<Map.Entry<String, Long>> rows = new ArrayList<>();
    byStart.forEach(
        (start, requests) ->
            rows.add(Map.entry(Text.count(start) + " to " + Text.count(8 * start - 1), requests)));
    rows.add(Map.entry("a first request", profile.objects()));
    return rows;
  }

  private static String law(ZipfFit zipf) {
    return String.format(
        Locale.ROOT,
        "Zipf with exponent %.3f; at worst it misplaces %.1f%% of the requests",
        zipf.exponent(),
        100 * zipf.distance());
  }

  private static void zipf(JsonGenerator json, ZipfFit zipf) {
    json.writeObjectPropertyStart("zipf")
        .writeNumberProperty("exponent", zipf.exponent())
        .writeNumberProperty("distance", zipf.distance());
    zipf.population().ifPresent(objects -> json.writeNumberProperty("population", objects));
    json.writeEndObject();
  }
}
