package io.rankcache.synthetic;

/** Adds drift and scans to steady arrivals. A drift period or scan length of 0 turns that off. */
final class DisturbedArrivals implements Arrivals {
  private final Arrivals steady;
  private final int objects;
  private final long driftEvery;
  private final long scanLength;
  private final long scanEvery;

  private long position = -1;
  private long scanned;

  DisturbedArrivals(
      Arrivals steady, int objects, long driftEvery, long scanLength, long scanEvery) {
    this.steady = steady;
    this.objects = objects;
    this.driftEvery = driftEvery;
    this.scanLength = scanLength;
    this.scanEvery = scanEvery;
  }

  @Override
  public long nextKey() {
    position++;
    if (scanLength > 0 && position % scanEvery >= scanEvery - scanLength) {
      scanned++;
      return objects + scanned;
    }
    long shift = driftEvery == 0 ? 0 : position / driftEvery;
    return Math.floorMod(steady.nextKey() - 1 - shift, (long) objects) + 1;
  }

  @Override
  public double seconds(long position) {
    return steady.seconds(position);
  }
}
