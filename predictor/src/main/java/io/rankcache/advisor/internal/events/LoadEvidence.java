package io.rankcache.advisor.internal.events;

/** Infers whether readers store what they miss, by a loader or a put, or a separate writer does. */
final class LoadEvidence {
  private long misses;
  private long stores;
  private long storesAfterMiss;
  private long storesAtOnce;
  private boolean hitAfterMiss;

  void missed() {
    misses++;
  }

  /**
   * Counts a store.
   *
   * @param afterMiss whether its key has missed since it was last stored
   * @param atOnce whether that miss was the very last event
   */
  void stored(boolean afterMiss, boolean atOnce) {
    stores++;
    storesAfterMiss += afterMiss ? 1 : 0;
    storesAtOnce += afterMiss && atOnce ? 1 : 0;
  }

  /** Notes that a key missed and then hit, with no store between. */
  void hitAfterMiss() {
    hitAfterMiss = true;
  }

  /**
   * Whether a reader that misses stores the key. Any of three tests suffices, as each has a blind
   * spot. "Many misses get a store" fails if most missed keys do not exist; "most stores follow a
   * miss" fails if puts are common; "the store is the next event" fails if loads overlap.
   */
  boolean missesLoad() {
    return storesAfterMiss >= 0.4 * misses
        || storesAfterMiss >= 0.8 * stores
        || storesAtOnce >= 0.5 * storesAfterMiss;
  }

  /** Whether missed keys later hit with no store seen, as when puts bypass the wrapper. */
  boolean storesAreHidden() {
    return stores == 0 && hitAfterMiss;
  }
}
