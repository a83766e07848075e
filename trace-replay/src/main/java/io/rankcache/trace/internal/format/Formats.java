package io.rankcache.trace.internal.format;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.TraceException;
import io.rankcache.trace.internal.format.cache.BigEndianKeys;
import io.rankcache.trace.internal.format.cache.OracleGeneral;
import io.rankcache.trace.internal.format.cache.Recorded;
import io.rankcache.trace.internal.io.Signatures;
import io.rankcache.trace.internal.parse.BinaryFormat;
import io.rankcache.trace.internal.parse.ReadOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Lists all formats, and detects the binary ones. {@link Detector} detects text formats. */
public final class Formats {
  private Formats() {}

  /** The binary formats, in the order of detection. Each instance reads one source. */
  private static List<BinaryFormat> binaryFormats() {
    return List.of(
        new Recorded(), new OracleGeneral(), BigEndianKeys.cache2k(), BigEndianKeys.scarab());
  }

  public static List<String> names() {
    List<String> names = new ArrayList<>();
    for (TextFormat format : TextFormat.values()) {
      names.add(format.label());
    }
    for (BinaryFormat format : binaryFormats()) {
      names.add(format.name());
    }
    Collections.sort(names);
    return List.copyOf(names);
  }

  /**
   * A format's canonical name, from an alias or from the name in any letter case.
   *
   * @throws IllegalArgumentException if there is no such format
   */
  public static String canonical(String name) {
    String wanted = name.strip().toLowerCase(Locale.ROOT);
    for (TextFormat format : TextFormat.values()) {
      if (format.hasAlias(wanted)) {
        return format.label();
      }
    }
    for (String known : names()) {
      if (known.equalsIgnoreCase(wanted)) {
        return known;
      }
    }
    throw new IllegalArgumentException(
        "unknown format '" + name + "'; choose from " + String.join(", ", names()));
  }

  /**
   * The binary format of a source with these first bytes, or null if it has none.
   *
   * @throws TraceException if it is an archive, or is text though a binary format was named
   */
  public static @Nullable BinaryFormat binary(
      String name, byte[] head, int length, ReadOptions settings) {
    String container = Signatures.container(head, length);
    if (container != null) {
      throw new TraceException(name + " is " + container);
    }
    String named = settings.format().orElse(null);
    for (BinaryFormat format : binaryFormats()) {
      if (format.name().equals(named)) {
        if (length > 0 && Signatures.isPlainAscii(head, length)) {
          throw new TraceException(
              name + " is text, not " + named + "; leave out " + ReadOption.FORMAT.in(settings));
        }
        return format;
      } else if (named == null
          && settings.logFormat().isEmpty()
          && format.recognises(name.toLowerCase(Locale.ROOT), head, length)) {
        return format;
      }
    }
    return null;
  }

  /**
   * Checks that a source begins with text.
   *
   * @throws TraceException if it does not
   */
  public static void requireText(String name, byte[] head, int length, ReadOptions settings) {
    if (!Signatures.isText(head, length)) {
      throw new TraceException(
          name
              + " is binary data of no known format; if it is a trace, give "
              + ReadOption.FORMAT.in(settings, "oracleGeneral")
              + ", cache2k or scarab");
    }
  }
}
