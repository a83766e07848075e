package io.rankcache.report.internal.output;

import io.rankcache.EvictionPolicy;
import io.rankcache.predictor.Capacity;
import io.rankcache.predictor.Prediction;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.PrettyPrinter;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.core.exc.JacksonIOException;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.core.util.DefaultIndenter;
import tools.jackson.core.util.DefaultPrettyPrinter;
import tools.jackson.core.util.Separators;

/** Streams a command's JSON document. It is all ASCII, so a key's control codes are escaped. */
public final class Json {
  private static final int SCHEMA = 1;

  private Json() {}

  /** Writes an object that has {@code schema} and then the given members. */
  public static void document(Writer out, Consumer<JsonGenerator> members) throws IOException {
    JsonFactory factory =
        JsonFactory.builder()
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .disable(StreamWriteFeature.AUTO_CLOSE_CONTENT)
            .build();
    try (JsonGenerator json = factory.createGenerator(new Indented(), out)) {
      json.writeStartObject().writeNumberProperty("schema", SCHEMA);
      members.accept(json);
      json.writeEndObject();
    } catch (JacksonIOException e) {
      throw new IOException(e.getOriginalMessage(), e);
    }
    out.write('\n');
  }

  public static void optional(JsonGenerator json, String name, OptionalDouble value) {
    value.ifPresent(number -> json.writeNumberProperty(name, number));
  }

  /** Writes a member if there are any sentences. */
  public static void sentences(JsonGenerator json, String name, List<String> sentences) {
    if (!sentences.isEmpty()) {
      json.writeArrayPropertyStart(name);
      sentences.forEach(json::writeString);
      json.writeEndArray();
    }
  }

  /** Starts the member {@code stationary}, which the caller ends. */
  static void startStationary(JsonGenerator json, Prediction prediction) {
    json.writeObjectPropertyStart("stationary")
        .writeNumberProperty("hitRatio", prediction.hitRatio());
    optional(json, "byteHitRatio", prediction.byteHitRatio());
    json.writeBooleanProperty("exact", prediction.exact())
        .writeStringProperty("method", prediction.method());
  }

  /** Writes the members that say which cache a result is about. */
  static JsonGenerator cache(JsonGenerator json, EvictionPolicy policy, Capacity capacity) {
    return json.writeStringProperty("policy", policy.name())
        .writeNumberProperty("capacity", capacity.amount())
        .writeStringProperty("unit", Text.name(capacity.unit()));
  }

  private static final class Indented extends ObjectWriteContext.Base {
    @Override
    public PrettyPrinter getPrettyPrinter() {
      Separators separators =
          Separators.createDefaultInstance().withObjectNameValueSpacing(Separators.Spacing.AFTER);
      return new DefaultPrettyPrinter(separators)
          .withObjectIndenter(new DefaultIndenter("  ", "\n"))
          .withArrayIndenter(DefaultPrettyPrinter.NopIndenter.instance());
    }
  }
}
