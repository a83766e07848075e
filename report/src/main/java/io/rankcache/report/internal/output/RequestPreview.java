package io.rankcache.report.internal.output;

import io.rankcache.trace.Workload;
import io.rankcache.trace.internal.parse.Times;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;

/** A trace's first requests as parsed, so that a user can check that a log is read correctly. */
record RequestPreview(List<Workload.Request> requests) {
  /** Writes a table with those columns that the trace has. */
  void table(Writer out) throws IOException {
    TextTable<Workload.Request> table = new TextTable<>();
    if (requests.stream().anyMatch(request -> request.micros() != null)) {
      table.text("time", request -> time(request.micros()));
    }
    if (requests.stream().anyMatch(request -> request.size() != null)) {
      table.figure("bytes", request -> request.size() == null ? "-" : Text.count(request.size()));
    }
    if (requests.stream().anyMatch(request -> request.verdict() != null)) {
      table.text("logged", request -> Objects.requireNonNullElse(request.verdict(), "-"));
    }
    table.text("keys of the first requests", Workload.Request::key).write(requests, out);
  }

  /** Writes the member {@code first}. */
  void json(JsonGenerator json) {
    json.writeArrayPropertyStart("first");
    for (Workload.Request request : requests) {
      json.writeStartObject().writeStringProperty("key", request.key());
      if (request.micros() != null) {
        json.writeNumberProperty("time", seconds(request.micros()));
      }
      if (request.size() != null) {
        json.writeNumberProperty("size", request.size());
      }
      if (request.verdict() != null) {
        json.writeStringProperty("verdict", request.verdict());
      }
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private static String time(@Nullable Long micros) {
    if (micros == null) {
      return "-";
    }
    return micros > Times.CALENDAR
        ? Instant.EPOCH.plus(micros, ChronoUnit.MICROS).toString()
        : seconds(micros).toPlainString() + " s";
  }

  private static BigDecimal seconds(long micros) {
    BigDecimal seconds = BigDecimal.valueOf(micros, 6).stripTrailingZeros();
    return seconds.setScale(Math.max(0, seconds.scale()), RoundingMode.UNNECESSARY);
  }
}
