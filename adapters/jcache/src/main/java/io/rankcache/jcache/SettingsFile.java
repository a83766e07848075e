package io.rankcache.jcache;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Finds and parses the properties file that a manager's URI names. */
final class SettingsFile {
  private static final String DEFAULT_RESOURCE = "rankcache.properties";
  private static final Set<String> FILE_SCHEMES = Set.of("file", "jar", "classpath");
  private static final Pattern REMOTE = Pattern.compile("(?i)(jar:)?(https?|ftp):.*");

  private SettingsFile() {}

  /** Returns where the file is, or null if the URI names none and there is no default file. */
  static @Nullable URL locate(URI uri, ClassLoader classLoader) {
    String scheme = requireNonNullElse(uri.getScheme(), "").toLowerCase(Locale.ROOT);
    String path = uri.getSchemeSpecificPart();
    if (!FILE_SCHEMES.contains(scheme) && !path.endsWith(".properties")) {
      return classLoader.getResource(DEFAULT_RESOURCE);
    }
    if (REMOTE.matcher(uri.toString()).matches()) {
      throw new CacheException(uri + " is not a local file; use a file: or classpath: URI");
    }
    try {
      if (scheme.equals("file") && new File(path).isDirectory()) {
        throw new IOException("it is a directory");
      }
      if (!scheme.isEmpty() && !scheme.equals("classpath")) {
        return uri.toURL();
      }
      URL resource = classLoader.getResource(path.replaceFirst("^/+", ""));
      if (resource == null) {
        throw new CacheException(
            uri + " is not on the class path; put it there, or use a file: URI");
      }
      return resource;
    } catch (IOException | IllegalArgumentException e) {
      throw unreadable(uri, e);
    }
  }

  static Map<String, String> read(URL file) {
    Map<String, String> settings = new TreeMap<>();
    @SuppressWarnings("serial") // Never serialized. It overrides put() to catch duplicate keys.
    Properties lines =
        new Properties() {
          @Override
          public synchronized @Nullable Object put(Object key, Object value) {
            if (settings.put((String) key, (String) value) != null) {
              throw new CacheException(file + " sets " + key + " twice; keep one");
            }
            return null;
          }
        };
    try {
      lines.load(new StringReader(decode(bytesOf(file))));
    } catch (IOException | IllegalArgumentException e) {
      throw unreadable(file, e);
    }
    return settings;
  }

  private static byte[] bytesOf(URL file) throws IOException {
    URLConnection connection = file.openConnection();
    connection.setUseCaches(false); // A cached connection would keep a jar open.
    try (InputStream in = connection.getInputStream()) {
      return in.readAllBytes();
    }
  }

  /** Decodes as UTF-16 given a byte-order mark, else as UTF-8 if valid, else as ISO 8859-1. */
  private static String decode(byte[] bytes) {
    String latin = new String(bytes, ISO_8859_1);
    if (latin.startsWith("\u00ff\u00fe") || latin.startsWith("\u00fe\u00ff")) {
      return new String(bytes, UTF_16);
    }
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString().replace("\ufeff", "");
    } catch (CharacterCodingException e) {
      return latin;
    }
  }

  private static CacheException unreadable(Object file, Exception cause) {
    return new CacheException(
        "cannot read " + file + " (" + cause.getMessage() + "); name a readable properties file",
        cause);
  }
}
