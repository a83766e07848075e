package io.rankcache.internal.policy.adaptive;

import io.rankcache.Ranking;
import io.rankcache.internal.policy.SlotList;
import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Evicts the entry with the fewest expected hits for the room and time that it would take.
 *
 * <p>Each key has a {@link KeyState}, which the {@link Classifier} renews at each request. The
 * {@link ReuseModel} counts requests by state, and turns the counts into a worth for each state.
 * The {@link VictimSampler} finds an entry of little worth. Evicted keys stay for a while in the
 * {@link History}, so the model also sees the reuse that the cache missed. docs/adaptive.md
 * outlines the rule.
 *
 * <p>A newcomer first waits in the {@link Window}, where the sampler cannot choose it, until newer
 * entries fill a hundredth of the capacity. Without this minimum stay, a cache that has seen no
 * reuse would evict each newcomer at the next insert, and so lose every token and counter. An entry
 * is evicted from the window only if the window and the newcomer do not fit in the cache together.
 *
 * <p>Ranking sampled entries by a hit density that is learned for each class and age is LHD:
 * Beckmann, Chen and Cidon, "LHD: Improving Cache Hit Rate by Maximizing Hit Density", NSDI 2018.
 * This adds the history, and assumes the best time to keep an entry instead of the observed time.
 */
public final class AdaptiveRanking implements Ranking {
  /** 2<sup>32</sup> over the golden ratio. Its multiples spread more evenly than random draws. */
  static final int GOLDEN_STEP = 0x9E3779B9;

  /** Slots that the hand passes for each victim; more with weights, to find rare large entries. */
  private static final int SWEPT = 8;

  private static final int SWEPT_WITH_WEIGHTS = 64;

  /** Each sample takes this many residents, and this many keys from the history. */
  private static final int SAMPLE = 4;

  /** The samples taken in {@code capacity} requests, within the interval limits below. */
  private static final int SAMPLES = 1024;

  /** Requests between samples. Even at the longest, each key is sampled before its age wraps. */
  private static final int SHORTEST_INTERVAL = 2;

  private static final int LONGEST_INTERVAL = 32;

  /** The history is ignored while more than this share of residents collide with a hash in it. */
  private static final double MOST_COLLISIONS = 0.125;

  /** The minimum stay is the capacity divided by this. */
  private static final int STAY_DIVISOR = 100;

  /**
   * In a cache bounded by entries, the stay is at most the residents divided by this, so that the
   * window costs at most a byte an entry. That shortens it only in a cache under a quarter full,
   * which cannot evict before the whole stay has passed. Weights can jump, so they get no such
   * limit.
   */
  private static final int RESIDENTS_DIVISOR = 24;

  /** The most entries that leave the window for one newcomer, which bounds the work of a call. */
  private static final int MOST_RELEASED = 64;

  private static final int NO_SLOT = -1;

  private final RequestClock clock = new RequestClock();
  private final ReuseModel model = new ReuseModel();
  private final VictimSampler sampler = new VictimSampler();
  private final SlotSet residents = new SlotSet();
  private final Window window = new Window();
  private final Weights weights = new Weights();
  private final IntUnaryOperator worth = this::worth;
  private final Classifier classifier;

  /** By slot: the state in the low half, and the key hash or window cell in the high half. */
  private long[] entries = new long[0];

  private int size;

  /** One more than the highest slot that was ever present. */
  private int slotsUsed;

  private long capacity;
  private long nextRefit;
  private int victim = NO_SLOT;
  private int sampleInterval;
  private int untilSample;
  private int samplePoint;
  private int sampledSlot;

  /** Null until the first eviction. */
  private @Nullable History history;

  private long evictions;
  private long nextHistoryCheck;
  private double collisions;

  /** The seed decides which keys are sampled, and how scores are rounded. */
  public AdaptiveRanking(long seed) {
    samplePoint = mix(seed);
    classifier = new Classifier(samplePoint);
  }

  @Override
  public void hit(int slot) {
    countRequest();
    setState(slot, requested((int) entries[slot], true));
  }

  @Override
  public void add(int slot, long keyHash) {
    admit(slot, keyHash, 1);
    releaseFromWindow(Math.min(stay(), size / RESIDENTS_DIVISOR + 1), MOST_RELEASED);
  }

  @Override
  public void add(int slot, long keyHash, long weight) {
    admit(slot, keyHash, weight);
    releaseFromWindow(stay(), MOST_RELEASED);
  }

  private void admit(int slot, long keyHash, long weight) {
    if (slot >= entries.length) {
      entries = Arrays.copyOf(entries, SlotList.grownLength(slot));
    }
    countRequest();
    int hash = mix(keyHash);
    int past = history == null ? KeyState.NONE : history.take(hash);
    boolean known = past != KeyState.NONE && collisions <= MOST_COLLISIONS;
    int state = known ? requested(past, false) : classifier.firstRequest(clock.now());
    setEntry(slot, window.add(slot, hash, weight), state);
    weights.set(slot, weight);
    residents.add(slot);
    size++;
    slotsUsed = Math.max(slotsUsed, slot + 1);
  }

  @Override
  public void reweigh(int slot, long weight) {
    weights.set(slot, weight);
    if (isInWindow(slot)) {
      window.reweigh(upperHalf(slot), weight);
    }
    victim = NO_SLOT;
  }

  @Override
  public void remove(int slot) {
    History history = historyForEviction();
    history.add(hashOf(slot), (int) entries[slot]);
    vacate(slot);
    if ((++evictions & 15) == 0 && size > 0) {
      // A key leaves the history when it returns, so a resident found there shares its hash.
      boolean collides = history.contains(hashOf(residents.after(slot)));
      collisions = collisions * (15.0 / 16) + (collides ? 1.0 / 16 : Float.MIN_NORMAL);
    }
  }

  /** Remembers the key's frequency, but will not count its return as a hit lost to eviction. */
  @Override
  public void invalidate(int slot) {
    if (history != null) {
      history.add(hashOf(slot), KeyState.unobserved((int) entries[slot]));
    }
    vacate(slot);
  }

  @Override
  public int victim() {
    if (victim == NO_SLOT) {
      victim = sampler.size() > 0 ? choose(sampler) : window.slot(window.oldest());
    }
    return victim;
  }

  /** If the window and the newcomer cannot both fit, evicts from the window first. */
  @Override
  public int victim(long weight) {
    return window.weight() > capacity - weight ? window.slot(window.oldest()) : victim();
  }

  @Override
  public void resize(long capacity) {
    this.capacity = capacity;
    nextRefit = 0;
    nextHistoryCheck = 0;
    victim = NO_SLOT;
    releaseFromWindow(stay(), size - sampler.size());
  }

  /** The order in which the entries would be evicted if no request came. */
  @Override
  public PrimitiveIterator.OfInt coldest() {
    return evictionOrder().iterator();
  }

  /** Only the whole order of eviction tells which entry would stay longest. */
  @Override
  public PrimitiveIterator.OfInt ranks() {
    int[] order = evictionOrder().toArray();
    return IntStream.rangeClosed(1, order.length).map(i -> order[order.length - i]).iterator();
  }

  private IntStream evictionOrder() {
    VictimSampler copy = new VictimSampler(sampler);
    int chosen = victim;
    int[] cell = {window.oldest()};
    return IntStream.range(0, size)
        .map(
            i -> {
              if (copy.size() == 0) {
                int slot = window.slot(cell[0]);
                cell[0] = window.newer(cell[0]);
                return slot;
              }
              int slot = i == 0 && chosen != NO_SLOT ? chosen : choose(copy);
              copy.remove(slot);
              return slot;
            });
  }

  /** Moves entries whose minimum stay is over to the sampler. The newest entry always stays. */
  private void releaseFromWindow(long stay, int most) {
    for (int i = 0; i < most && window.weightAfterOldest() >= stay; i++) {
      int slot = window.slot(window.oldest());
      leaveWindow(slot);
      sampler.add(slot);
    }
  }

  private long stay() {
    return (capacity - 1) / STAY_DIVISOR + 1;
  }

  private void leaveWindow(int slot) {
    int cell = upperHalf(slot);
    setEntry(slot, window.hash(cell), (int) entries[slot]);
    window.remove(cell);
  }

  private boolean isInWindow(int slot) {
    return !sampler.contains(slot);
  }

  private int choose(VictimSampler from) {
    return from.choose(weights.vary() ? SWEPT_WITH_WEIGHTS : SWEPT, worth);
  }

  /** Worth per unit of weight, as float bits, which for positive floats sort like the values. */
  private int worth(int slot) {
    float worth = model.worth((int) entries[slot], clock.now());
    return Float.floatToRawIntBits(weights.vary() ? worth / weights.get(slot) : worth);
  }

  private int requested(int state, boolean hit) {
    model.countRequest(state, clock.now());
    return classifier.nextRequest(state, clock.now(), hit);
  }

  private void countRequest() {
    victim = NO_SLOT;
    clock.advance();
    if (--untilSample <= 0) {
      learn();
    }
  }

  private void learn() {
    samplePoint += GOLDEN_STEP;
    double ticks = clock.toTicks(sampleInterval) / SAMPLE;
    sampleResidents(ticks);
    sampleHistory(ticks);
    if (clock.requests() >= nextRefit) {
      refit();
    }
    untilSample = sampleInterval;
  }

  /** Refits four times in a capacity's worth of requests, and more often while the cache is new. */
  private void refit() {
    // A maximum far above the residents says nothing of the traffic's time scale.
    clock.setCapacity(Math.max(1, Math.min(entriesThatFit(), 64.0 * (size + 1))));
    classifier.rescale(clock);
    model.refit(clock);
    sampleInterval =
        (int) Math.max(SHORTEST_INTERVAL, Math.min(LONGEST_INTERVAL, clock.capacity() / SAMPLES));
    double interval = Math.min(clock.requests() / 4.0, Math.max(256, clock.capacity() / 4));
    nextRefit = clock.requests() + (long) Math.max(16, interval);
  }

  /** Estimates exposure: each sampled key stands for all residents for {@code ticks} ticks. */
  private void sampleResidents(double ticks) {
    if (size == 0) {
      return;
    }
    // If slots are sparse, a random start would favour those after a gap, so resume the last walk.
    int slot = size >= slotsUsed - slotsUsed / 8 ? scale(samplePoint, slotsUsed) : sampledSlot;
    for (int i = 0; i < SAMPLE; i++) {
      slot = size == slotsUsed && slot + 1 < size ? slot + 1 : residents.after(slot);
      setState(slot, sampled((int) entries[slot], ticks * size));
    }
    sampledSlot = slot;
  }

  private void sampleHistory(double ticks) {
    History history = this.history;
    if (history == null) {
      return;
    }
    int cell = scale(samplePoint, history.filled());
    double exposure = collisions <= MOST_COLLISIONS ? ticks * history.filled() : 0;
    for (int i = 0; i < SAMPLE; i++) {
      history.setStateAt(cell, sampled(history.stateAt(cell), exposure));
      cell = cell + 1 < history.filled() ? cell + 1 : 0;
    }
  }

  /** Counts a key's exposure and caps its age, as every key is sampled before its age can wrap. */
  private int sampled(int state, double ticks) {
    model.countExposure(state, clock.now(), ticks);
    return KeyState.capAge(state, clock.now());
  }

  /** The history. After a full lap or a resize, it is replaced if its length is a fifth off. */
  private History historyForEviction() {
    if (history == null || evictions >= nextHistoryCheck) {
      int length = History.lengthFor(Math.min(size, entriesThatFit()));
      if (history == null || Math.abs(length - history.length()) > length / 5) {
        history = new History(length, history);
      }
      nextHistoryCheck = evictions + history.length();
    }
    return history;
  }

  private double entriesThatFit() {
    return (double) capacity / weights.mean(size);
  }

  private void vacate(int slot) {
    if (isInWindow(slot)) {
      leaveWindow(slot);
    } else {
      sampler.remove(slot);
    }
    residents.remove(slot);
    size--;
    weights.set(slot, 1);
    victim = NO_SLOT;
  }

  private int hashOf(int slot) {
    return isInWindow(slot) ? window.hash(upperHalf(slot)) : upperHalf(slot);
  }

  private int upperHalf(int slot) {
    return (int) (entries[slot] >>> 32);
  }

  private void setEntry(int slot, int upperHalf, int state) {
    entries[slot] = ((long) upperHalf << 32) | Integer.toUnsignedLong(state);
  }

  private void setState(int slot, int state) {
    entries[slot] = (entries[slot] & (-1L << 32)) | Integer.toUnsignedLong(state);
  }

  /** Maps all {@code int} values evenly onto those from 0 to just under {@code length}. */
  static int scale(int value, int length) {
    return (int) ((Integer.toUnsignedLong(value) * length) >>> 32);
  }

  private static int mix(long value) {
    long mixed = (value ^ (value >>> 32)) * 0xBF58476D1CE4E5B9L + value;
    return (int) (((mixed ^ (mixed >>> 29)) * 0x94D049BB133111EBL) >>> 32);
  }
}
