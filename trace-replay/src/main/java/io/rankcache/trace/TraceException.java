package io.rankcache.trace;

import org.jspecify.annotations.Nullable;

/** A file that cannot be used. The message is one line that names the cause and the remedy. */
public final class TraceException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** An exception with the message, in which control characters become spaces. */
  public TraceException(String message) {
    this(message, null);
  }

  /** An exception with the message and the failure behind it. */
  public TraceException(String message, @Nullable Throwable cause) {
    super(message.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " "), cause);
  }
}
