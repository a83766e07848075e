package io.rankcache.report.internal.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Objects;

/** The script and the style that every page carries. No user's text is ever part of them. */
final class Assets {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";

  static final String STYLE = read(UPLOT + "dist/uPlot.min.css") + read("report.css");

  static final String SCRIPT =
      "/*! uPlot, https://github.com/leeoniya/uPlot\n\n"
          + read(UPLOT + "LICENSE")
          + "\n*/\n"
          + read(UPLOT + "dist/uPlot.iife.min.js")
          + read("report.js");

  /** The Content Security Policy: the browser fetches nothing, and runs only {@link #SCRIPT}. */
  static final String POLICY =
      "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-"
          + sha256(SCRIPT)
          + "'";

  private Assets() {}

  /** Converts CRLF to LF, as a browser does before it hashes a script. */
  private static String read(String name) {
    try (InputStream in = Objects.requireNonNull(Assets.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String sha256(String text) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return Base64.getEncoder().encodeToString(digest);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every Java has SHA-256", e);
    }
  }
}
