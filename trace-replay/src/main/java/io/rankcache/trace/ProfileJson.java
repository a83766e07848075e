package io.rankcache.trace;

import io.rankcache.predictor.Profile;
import io.rankcache.predictor.ProfileTables;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * The fields of a profile file. Decoding converts no types and assumes no defaults; its every
 * failure is an {@link IllegalArgumentException} that names the field.
 */
final class ProfileJson {
  static final String TYPE = "rankcache-profile";
  static final int VERSION = 1;

  private ProfileJson() {}

  static ObjectNode encode(Profile profile) {
    ProfileTables summary = profile.tables();
    ObjectNode root =
        JsonNodeFactory.instance
            .objectNode()
            .put("type", TYPE)
            .put("version", VERSION)
            .put("format", profile.format())
            .put("requests", profile.requests())
            .put("objects", profile.objects())
            .put("filtered", profile.filtered())
            .put("skipped", profile.skipped())
            .put("duration", profile.duration().map(Duration::toString).orElse(null))
            .put("samplingRate", profile.samplingRate())
            .put("binned", summary.binned())
            .putPOJO("counts", summary.counts())
            .putPOJO("gaps", summary.gaps())
            .put("stretchLength", summary.stretchLength())
            .putPOJO("stretches", summary.stretches())
            .putPOJO("gapPairs", summary.gapPairs());
    ProfileTables.Sizes sizes = summary.sizes();
    if (sizes == null) {
      return root.putNull("sizes");
    }
    root.putObject("sizes")
        .put("bytes", sizes.bytes())
        .put("largest", sizes.largest())
        .put("binned", sizes.binned())
        .putPOJO("groups", sizes.groups())
        .put("span", sizes.span())
        .putPOJO("requests", sizes.requests());
    return root;
  }

  static long version(JsonNode root) {
    long version = integer(root, "version");
    require(version >= 1, "version", "1 or more");
    return version;
  }

  static Profile decode(JsonNode root) {
    ProfileTables summary =
        new ProfileTables(
            integer(root, "requests"),
            flag(root, "binned"),
            table(root, "counts"),
            table(root, "gaps"),
            integer(root, "stretchLength"),
            table(root, "stretches"),
            table(root, "gapPairs"),
            sizes(root));
    require(integer(root, "objects") == summary.objects(), "objects", "the total of 'counts'");
    JsonNode samplingRate = field(root, "samplingRate");
    require(samplingRate.isDouble() || samplingRate.isInt(), "samplingRate", "a fraction");
    return Profile.from(summary)
        .source(text(root, "format"), integer(root, "filtered"), integer(root, "skipped"))
        .duration(duration(root))
        .samplingRate(samplingRate.asDouble(Double.NaN))
        .fit();
  }

  private static ProfileTables.@Nullable Sizes sizes(JsonNode root) {
    if (field(root, "sizes").isNull()) {
      return null;
    }
    long span = integer(root, "sizes.span");
    require(span == (int) span, "sizes.span", "a number of stretches");
    return new ProfileTables.Sizes(
        integer(root, "sizes.bytes"),
        integer(root, "sizes.largest"),
        flag(root, "sizes.binned"),
        table(root, "sizes.groups"),
        (int) span,
        table(root, "sizes.requests"));
  }

  private static Duration duration(JsonNode root) {
    try {
      return field(root, "duration").isNull()
          ? Duration.ZERO
          : Duration.parse(text(root, "duration"));
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException("'duration' must be like PT24H or null", e);
    }
  }

  private static long[][] table(JsonNode root, String name) {
    JsonNode rows = field(root, name);
    require(rows.isArray() && rows.valueStream().allMatch(JsonNode::isArray), name, "a table");
    return rows.valueStream()
        .map(row -> row.valueStream().mapToLong(cell -> toLong(cell, name)).toArray())
        .toArray(long[][]::new);
  }

  private static long integer(JsonNode root, String name) {
    return toLong(field(root, name), name);
  }

  private static long toLong(JsonNode node, String name) {
    require(node.isIntegralNumber() && node.canConvertToLong(), name, "in whole 64-bit numbers");
    return node.longValue();
  }

  private static boolean flag(JsonNode root, String name) {
    JsonNode node = field(root, name);
    require(node.isBoolean(), name, "true or false");
    return node.booleanValue();
  }

  private static String text(JsonNode root, String name) {
    JsonNode node = field(root, name);
    require(node.isString(), name, "text");
    return node.stringValue();
  }

  private static JsonNode field(JsonNode root, String dottedName) {
    JsonNode node = root.at("/" + dottedName.replace('.', '/'));
    require(!node.isMissingNode(), dottedName, "present");
    return node;
  }

  private static void require(boolean holds, String name, String what) {
    if (!holds) {
      throw new IllegalArgumentException("'" + name + "' must be " + what);
    }
  }
}
