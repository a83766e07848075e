package io.rankcache.trace.internal.format.fields;

import io.rankcache.trace.internal.io.Bytes;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/**
 * Rewrites JSON as one object a line: the elements of an array, or objects that span lines. It
 * streams, so an array may be of any length. Everything outside the objects is dropped.
 */
public final class JsonRecords extends FilterInputStream {
  private static final int BUFFER = 1 << 16;

  private final int recordDepth;
  private final byte[] input = new byte[BUFFER];
  private int position;
  private int length;
  private long depth;
  private boolean inArray;
  private boolean inRecord;
  private boolean inString;
  private boolean escaped;
  private boolean lineEnded;

  /** Extracts the objects at this nesting depth: 1 for the elements of a top-level array. */
  public JsonRecords(InputStream in, int recordDepth) {
    super(in);
    this.recordDepth = recordDepth;
    this.inArray = recordDepth == 0;
  }

  /** The first two characters of a text that are not blank. */
  public static String opening(byte[] head, int length) {
    StringBuilder opening = new StringBuilder();
    for (int i = Bytes.startsWith(head, 0, length, "\357\273\277") ? 3 : 0;
        i < length && opening.length() < 2;
        i++) {
      if (head[i] < 0 || head[i] > ' ') {
        opening.append((char) head[i]);
      }
    }
    return opening.toString();
  }

  @Override
  public int read(byte[] bytes, int from, int wanted) throws IOException {
    int end = from;
    while (end < from + wanted) {
      if (lineEnded) {
        bytes[end++] = '\n';
        lineEnded = false;
      } else if (position < length) {
        byte value = input[position++];
        if (keeps(value)) {
          bytes[end++] = value;
        }
      } else if (end > from) {
        break;
      } else {
        position = 0;
        length = in.read(input, 0, BUFFER);
        if (length < 0) {
          return -1;
        }
      }
    }
    return end - from;
  }

  /** Takes the next byte, and says whether it is part of a record's line. */
  private boolean keeps(byte value) {
    if (inString) {
      inString = escaped || value != '"';
      escaped = !escaped && value == '\\';
      return inRecord && value != '\n';
    } else if (value == '"') {
      inString = true;
    } else if (value == '{' || value == '[') {
      inRecord |= value == '{' && depth == recordDepth && inArray;
      inArray = ++depth == recordDepth ? value == '[' : inArray;
    } else if ((value == '}' || value == ']') && depth > 0 && --depth == recordDepth && inRecord) {
      inRecord = false;
      lineEnded = true;
      return true;
    }
    return inRecord && (value < 0 || value > ' ');
  }
}
