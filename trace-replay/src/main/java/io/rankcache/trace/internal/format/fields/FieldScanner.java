package io.rankcache.trace.internal.format.fields;

/** Walks a line that names its fields, and shows each one to a visitor without allocating. */
public interface FieldScanner {
  /** Receives each field that has a scalar value. */
  interface Visitor {
    /**
     * Takes a value, unquoted but still escaped. A null value is an empty range.
     *
     * @param path a hash of the field's name
     */
    void value(long path, byte[] line, int from, int to);
  }

  /** Visits a line's fields, and returns whether the line is complete and in this syntax. */
  boolean scan(byte[] line, int from, int to, Visitor visitor);

  /** The name or dotted path of the field that is being visited. */
  String name();
}
