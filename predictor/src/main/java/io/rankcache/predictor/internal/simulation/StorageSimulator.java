package io.rankcache.predictor.internal.simulation;

/** Simulates any {@link Storage} for a trace with neither lifetimes nor writes. */
final class StorageSimulator extends ReadOnlySimulator {
  private final Storage storage;

  StorageSimulator(Storage storage) {
    this.storage = storage;
  }

  @Override
  public void expect(int objects) {
    storage.expect(objects);
  }

  @Override
  long objectsSeen() {
    return storage.objectsOffered();
  }

  @Override
  int read(RequestBatch batch, int from, int to, int[] sorted) {
    int[] ids = batch.ids();
    long[] weights = batch.weights();
    storage.prepare(ids, from, to);
    int misses = 0;
    int back = to - from;
    for (int i = from; i < to; i++) {
      int id = ids[i];
      if (storage.read(id) != Storage.ABSENT) {
        sorted[--back] = id;
      } else {
        sorted[misses++] = id;
        storage.add(id, weights == null ? 1 : weights[i]);
      }
    }
    return misses;
  }
}
