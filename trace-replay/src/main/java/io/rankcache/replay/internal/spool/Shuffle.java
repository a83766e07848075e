package io.rankcache.replay.internal.spool;

import io.rankcache.replay.internal.random.Randomness;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;

/**
 * Puts a spool in uniformly random order in little memory: each value is dealt to a random pile,
 * and each pile, which fits the heap, is then shuffled by itself.
 */
public final class Shuffle {
  private static final int MEAN_PILE = 1 << 19;
  private static final int MAX_PILES = 1 << 12;
  private static final int BLOCK = 1 << 11;

  private final Pile[] piles;
  private final Spool dealt;

  private Shuffle(long length, Spool dealt) {
    this.dealt = dealt;
    piles = new Pile[(int) Math.min(MAX_PILES, length / MEAN_PILE + 1)];
    Arrays.setAll(piles, i -> new Pile());
  }

  /** Appends the values of {@code source} to {@code target}, in an order that the seed decides. */
  public static void copy(Spool source, Spool target, long seed) {
    UniformRandomProvider random = Randomness.SHUFFLE.seeded(seed);
    try (Spool dealt = new Spool()) {
      Pile[] piles = new Shuffle(source.length(), dealt).piles;
      source.scan(
          (values, count) -> {
            for (int i = 0; i < count; i++) {
              piles[random.nextInt(piles.length)].add(values[i]);
            }
          });
      for (Pile pile : piles) {
        int[] values = ArraySampler.shuffle(random, pile.collect());
        target.append(values, values.length);
      }
    }
  }

  /** Keeps one block on the heap, and appends full blocks to the shared spool {@code dealt}. */
  private final class Pile {
    private final LongStream.Builder blockPositions = LongStream.builder();
    private final int[] block = new int[BLOCK];

    private int filled;

    void add(int value) {
      block[filled++] = value;
      if (filled == BLOCK) {
        blockPositions.add(dealt.length());
        dealt.append(block, BLOCK);
        filled = 0;
      }
    }

    int[] collect() {
      long[] positions = blockPositions.build().toArray();
      int[] values = Arrays.copyOf(block, filled + positions.length * BLOCK);
      for (int i = 0; i < positions.length; i++) {
        dealt.read(positions[i], values, filled + i * BLOCK, BLOCK);
      }
      return values;
    }
  }
}
