package io.rankcache;

import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Keeps the failures that a test causes on purpose out of the build's output. */
final class QuietLogs implements BeforeAllCallback, AfterAllCallback {
  private static final List<Logger> LOGGERS =
      List.of(Logger.getLogger("io.rankcache"), Logger.getLogger("com.github.benmanes.caffeine"));

  @Override
  public void beforeAll(ExtensionContext context) {
    LOGGERS.forEach(logger -> logger.setLevel(Level.OFF));
  }

  @Override
  public void afterAll(ExtensionContext context) {
    LOGGERS.forEach(logger -> logger.setLevel(null));
  }
}
