package io.rankcache.replay.internal;

/** A cache bounded by its number of entries. */
final class EntrySimulator implements Simulator {
  private final Residents residents;

  private long free;

  EntrySimulator(Residents residents, long capacity) {
    this.residents = residents;
    this.free = capacity;
  }

  @Override
  public int serve(int[] ids, int from, int to, int[] missed) {
    int misses = 0;
    for (int i = from; i < to; i++) {
      int id = ids[i];
      if (residents.contains(id)) {
        residents.hit(id);
        continue;
      }
      missed[misses++] = id;
      if (free == 0) {
        residents.evict();
      } else {
        free--;
      }
      residents.add(id);
    }
    return misses;
  }
}
