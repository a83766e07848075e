package io.rankcache.cli.paper;

import static io.rankcache.cli.paper.PaperData.CAPACITY;
import static io.rankcache.cli.paper.PaperData.EXPONENT;
import static io.rankcache.cli.paper.PaperData.GAPS;
import static io.rankcache.cli.paper.PaperData.OBJECTS;
import static io.rankcache.cli.paper.PaperData.RATES;

import io.rankcache.cli.paper.PaperData.Curve;
import io.rankcache.cli.paper.PaperData.Figure;
import io.rankcache.cli.paper.PaperData.Row;
import io.rankcache.report.internal.output.Csv;
import io.rankcache.report.internal.output.Json;
import io.rankcache.report.internal.output.Text;
import io.rankcache.report.internal.output.TextTable;
import java.io.IOException;
import java.io.Writer;
import java.util.Locale;
import java.util.stream.IntStream;
import tools.jackson.core.JsonGenerator;

/** Prints the paper's table and figures as text, JSON or CSV. */
public record PaperOutput(PaperData data) {

  public void table(Writer out) throws IOException {
    Text.paragraph(
        "G. Kesidis, \"Stationary Distribution of a Generalized LRU-MRU Content Cache\", ICNC 2018.",
        out);
    Text.paragraph(
        "%s objects, Zipf exponent %s. ~ marks a simulation of %s; the rest is exact."
            .formatted(OBJECTS, EXPONENT, Text.count(data.requests(), "request")),
        out);
    out.write(
        "\nTable 1: hit ratio at capacity "
            + CAPACITY
            + " when an object's requests are at least D apart\n");
    TextTable<Row> rows = new TextTable<Row>().text("policy", Row::policy);
    for (int gap : GAPS) {
      rows.figure("D = " + gap, row -> decimal(row.hitRatios().get(GAPS.indexOf(gap)), false));
    }
    rows.write(data.table(), out);
    for (Figure figure : data.figures()) {
      out.write(
          "\nFigure "
              + figure.number()
              + ": hit probabilities at capacity "
              + figure.capacity()
              + "\n");
      TextTable<Integer> points =
          new TextTable<Integer>()
              .figure("object", object -> Integer.toString(object + 1))
              .figure("rate", object -> decimal(RATES.rate(object), true));
      for (Curve curve : figure.curves()) {
        points.figure(
            curve.policy(), object -> decimal(curve.hitProbabilities().get(object), curve.exact()));
      }
      points.write(IntStream.range(0, OBJECTS).boxed().toList(), out);
    }
  }

  private static String decimal(double value, boolean exact) {
    return String.format(Locale.ROOT, "%s%.4f", exact ? "" : "~", value);
  }

  public void json(Writer out) throws IOException {
    Json.document(
        out,
        json -> {
          json.writeNumberProperty("objects", OBJECTS)
              .writeNumberProperty("zipf", EXPONENT)
              .writeNumberProperty("requests", data.requests())
              .writeArrayPropertyStart("table");
          data.table().forEach(row -> cells(row, json));
          json.writeEndArray().writeArrayPropertyStart("figures");
          data.figures().forEach(figure -> figure(figure, json));
          json.writeEndArray();
        });
  }

  private static void cells(Row row, JsonGenerator json) {
    for (int column = 0; column < GAPS.size(); column++) {
      json.writeStartObject()
          .writeStringProperty("policy", row.policy())
          .writeNumberProperty("capacity", CAPACITY)
          .writeNumberProperty("minGap", GAPS.get(column))
          .writeNumberProperty("hitRatio", row.hitRatios().get(column))
          .writeBooleanProperty("exact", false)
          .writeEndObject();
    }
  }

  private static void figure(Figure figure, JsonGenerator json) {
    json.writeStartObject()
        .writeNumberProperty("figure", figure.number())
        .writeNumberProperty("capacity", figure.capacity())
        .writeArrayPropertyStart("curves");
    for (Curve curve : figure.curves()) {
      json.writeStartObject()
          .writeStringProperty("policy", curve.policy())
          .writeBooleanProperty("exact", curve.exact())
          .writeNumberProperty("hitRatio", curve.hitRatio())
          .writeObjectPropertyStart("hitProbability");
      for (int object = 0; object < OBJECTS; object++) {
        json.writeNumberProperty(
            Integer.toString(object + 1), curve.hitProbabilities().get(object));
      }
      json.writeEndObject().writeEndObject();
    }
    json.writeEndArray().writeEndObject();
  }

  /** A row for each cell of the table and each point of the figures. */
  public void csv(Writer out) throws IOException {
    out.write("item,policy,capacity,minGap,object,rate,hitRatio,exact\n");
    for (Row row : data.table()) {
      for (int column = 0; column < GAPS.size(); column++) {
        Csv.row(
            out,
            "table1",
            row.policy(),
            CAPACITY,
            GAPS.get(column),
            null,
            null,
            row.hitRatios().get(column),
            false);
      }
    }
    for (Figure figure : data.figures()) {
      for (Curve curve : figure.curves()) {
        for (int object = 0; object < OBJECTS; object++) {
          Csv.row(
              out,
              "figure" + figure.number(),
              curve.policy(),
              figure.capacity(),
              0,
              object + 1,
              RATES.rate(object),
              curve.hitProbabilities().get(object),
              curve.exact());
        }
      }
    }
  }
}
