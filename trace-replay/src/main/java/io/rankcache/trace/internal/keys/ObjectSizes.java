package io.rankcache.trace.internal.keys;

import java.util.Arrays;

/** Gathers the evidence for each object's size while a trace is read, then settles on the sizes. */
public final class ObjectSizes {
  private long[] values = new long[0];
  private boolean known;
  private int guessed;

  /** Takes in the evidence of a batch whose keys have the given ids. */
  public void merge(ParsedBatch batch, int[] ids, int objects) {
    if (!batch.sized) {
      return;
    }
    if (objects > values.length) {
      values = Arrays.copyOf(values, Math.max(objects, values.length + values.length / 2));
    }
    long[] best = values;
    long[] evidence = batch.sizes;
    for (int i = 0, count = batch.count; i < count; i++) {
      if (evidence[i] > best[ids[i]]) {
        best[ids[i]] = evidence[i];
      }
    }
  }

  /** Keeps only the evidence for these ids, and numbers them in this order. */
  public void retain(int[] ids) {
    long[] all = values;
    if (all.length > 0) {
      values =
          Arrays.stream(ids)
              .mapToLong(id -> id < all.length ? all[id] : SizeEvidence.NONE)
              .toArray();
    }
  }

  /** Turns evidence into sizes. An object with none takes the lower median of the others. */
  public void settle(int objects) {
    int sized = 0;
    for (long evidence : values) {
      sized += evidence == SizeEvidence.NONE ? 0 : 1;
      known |= SizeEvidence.size(evidence) > 0;
    }
    if (!known) {
      values = new long[0];
      return;
    }
    guessed = objects - sized;
    long median = guessed == 0 ? 0 : lowerMedian(sized);
    if (values.length < objects) {
      values = Arrays.copyOf(values, objects);
    }
    for (int id = 0; id < objects; id++) {
      values[id] = values[id] == SizeEvidence.NONE ? median : SizeEvidence.size(values[id]);
    }
  }

  private long lowerMedian(int sized) {
    long[] sorted = new long[sized];
    int count = 0;
    for (long evidence : values) {
      if (evidence != SizeEvidence.NONE) {
        sorted[count++] = SizeEvidence.size(evidence);
      }
    }
    Arrays.sort(sorted);
    return sorted[(sized - 1) / 2];
  }

  /** Whether any object has a size above 0. */
  public boolean known() {
    return known;
  }

  /** How many objects took the median. */
  public int guessed() {
    return guessed;
  }

  public long get(int id) {
    return values[id];
  }

  public long[] copy(int objects) {
    return Arrays.copyOf(values, objects);
  }
}
