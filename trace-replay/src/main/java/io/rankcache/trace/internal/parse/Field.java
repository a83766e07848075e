package io.rankcache.trace.internal.parse;

import io.rankcache.trace.ReadOptions;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/** The roles that a column, a JSON member or a variable of a log format can have. */
public enum Field {
  /** The key, or the request's target. */
  KEY,
  /** A whole request line: method, target and protocol. */
  REQUEST,
  HOST,
  QUERY,
  /** An HTTP method, or a key-value store's command. */
  METHOD,
  /** An object store's call, such as REST.GET.OBJECT. */
  OPERATION,
  STATUS,
  /** The bytes sent, or in a cache trace the object's size. */
  SIZE,
  /** The whole object's size, whatever was sent. */
  OBJECT_SIZE,
  DATE,
  TIME,
  /** The time to live, in seconds. */
  LIFETIME,
  /** The real cache's hit or miss. */
  VERDICT;

  /** The field's place in an array that has one element for each. */
  @SuppressWarnings("EnumOrdinal") // Such arrays are never stored, and a map would box.
  public int index() {
    return ordinal();
  }

  /** The role's name in reports and in {@link ReadOptions#columns}. */
  public String role() {
    return this == KEY || this == REQUEST
        ? "target"
        : this == OBJECT_SIZE ? "objectSize" : name().toLowerCase(Locale.ROOT);
  }

  /** The columns that the options name, in the order of the roles. */
  public static Map<Field, String> named(ReadOptions options) {
    Map<Field, String> named = new EnumMap<>(Field.class);
    for (Field field : values()) {
      if (field != REQUEST && options.columns().containsKey(field.role())) {
        named.put(field, options.columns().get(field.role()));
      }
    }
    return named;
  }

  /** The option that names this field's column. Only the roles that users can choose have one. */
  public ReadOption option() {
    return ReadOption.valueOf((this == REQUEST ? KEY : this).name() + "_COLUMN");
  }
}
