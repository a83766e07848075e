package io.rankcache.trace;

import io.rankcache.predictor.Profile;
import io.rankcache.trace.internal.io.AtomicFile;
import io.rankcache.trace.internal.io.InputFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Saves and opens profiles.
 *
 * <pre>{@code
 * ProfileFile.write(profile, Path.of("monday.json"));
 * Profile same = ProfileFile.read(Path.of("monday.json"));
 * }</pre>
 *
 * <p>The file is versioned JSON of under 1 MiB with no keys in it. It loses nothing, so a profile
 * that was opened predicts exactly what the saved one did. Later releases open earlier files.
 */
public final class ProfileFile {

  /** Room for a profile that someone has indented, but not for a trace named by mistake. */
  private static final int MAX_BYTES = 32 << 20;

  private static final JsonMapper MAPPER =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  private ProfileFile() {}

  /**
   * Writes a profile atomically: after a failure the file is as it was.
   *
   * @throws TraceException if the file cannot be written
   */
  public static void write(Profile profile, Path file) {
    String json = MAPPER.writeValueAsString(ProfileJson.encode(profile)) + "\n";
    AtomicFile.write(file, out -> out.write(json.getBytes(StandardCharsets.UTF_8)));
  }

  /**
   * Opens a profile.
   *
   * @throws TraceException naming the file, if it cannot be read, is not a profile, is from a newer
   *     release or is damaged
   */
  public static Profile read(Path file) {
    JsonNode root = parse(file);
    if (!ProfileJson.TYPE.equals(root.path("type").stringValue(""))) {
      throw notProfile(file, null);
    }
    try {
      long version = ProfileJson.version(root);
      if (version > ProfileJson.VERSION) {
        throw new TraceException(
            "%s is a version %s profile, newer than the version %s that this release reads; %s"
                .formatted(file, version, ProfileJson.VERSION, "upgrade rankcache, or fit again"));
      }
      return ProfileJson.decode(root);
    } catch (IllegalArgumentException e) {
      throw damaged(file, e.getMessage(), e);
    }
  }

  private static JsonNode parse(Path file) {
    byte[] bytes;
    try (InputStream in = InputFiles.open(file)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (IOException e) {
      throw InputFiles.unreadable(file.toString(), e);
    }
    if (bytes.length > MAX_BYTES) {
      throw notProfile(file, null);
    }
    try {
      return MAPPER.readTree(bytes);
    } catch (JacksonException e) {
      // Dropping zero bytes finds the type name in UTF-16 text too.
      String text = new String(bytes, StandardCharsets.ISO_8859_1).replace("\0", "");
      throw text.contains(ProfileJson.TYPE)
          ? damaged(file, "its JSON is cut short or malformed", e)
          : notProfile(file, e);
    }
  }

  private static TraceException notProfile(Path file, @Nullable Throwable cause) {
    return new TraceException(
        file + " is not a rankcache profile; make one by fitting a trace", cause);
  }

  private static TraceException damaged(Path file, @Nullable String fault, Throwable cause) {
    return new TraceException(
        file + " is a damaged profile: " + fault + "; restore it, or fit the trace again", cause);
  }
}
