package io.rankcache.predictor.internal.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.hipparchus.util.MathArrays;

/**
 * A finite continuous-time Markov chain, built one state at a time with its transitions.
 *
 * <p>Up to 2,600 states it can be solved by elimination, which stays accurate for rates a factor of
 * 10^250 apart. A larger chain is iterated from two different starts, and gives no result unless
 * both agree to 1e-10. They may not if the rates differ widely.
 */
public final class MarkovChain {
  /** Elimination is faster than iteration up to SMALL states, and affordable up to MAX_DENSE. */
  private static final int SMALL = 600;

  private static final int MAX_DENSE = 2600;
  private static final double SMALLEST_PIVOT = 1e-280;
  private static final double MAX_MOVES_SWEPT = 8e8;
  private static final int MAX_SWEEPS = 20_000;

  /** Each visit passes on only this share of a state's flow, so that cycles do not oscillate. */
  private static final double DAMPING = 0.95;

  private int[] firstMove = new int[16];
  private int[] targets = new int[16];
  private double[] rates = new double[16];
  private int states;
  private int moves;

  /** Adds a transition out of the state being built. {@link #endState} moves to the next state. */
  public void addMove(int target, double rate) {
    if (target == states) {
      return;
    }
    if (moves == targets.length) {
      targets = Arrays.copyOf(targets, moves + moves / 2);
      rates = Arrays.copyOf(rates, targets.length);
    }
    targets[moves] = target;
    rates[moves++] = rate;
  }

  public void endState() {
    if (++states == firstMove.length) {
      firstMove = Arrays.copyOf(firstMove, 2 * states);
    }
    firstMove[states] = moves;
  }

  /**
   * The closed classes reachable from state 0: sets of states that the chain never leaves, each
   * sorted. Uses Tarjan's algorithm, with an explicit stack because paths can be long.
   */
  public List<int[]> closedClasses() {
    List<int[]> closed = new ArrayList<>();
    int[] position = new int[states];
    Arrays.fill(position, -1);
    int[] lowest = new int[states];
    int[] nextMove = Arrays.copyOf(firstMove, states);
    boolean[] assigned = new boolean[states];
    boolean[] leaks = new boolean[states];
    int[] open = new int[states];
    int[] path = new int[states];
    position[0] = 0;
    int opened = 1;
    int depth = 0;
    while (depth >= 0) {
      int state = path[depth];
      if (nextMove[state] == firstMove[state + 1]) {
        depth--;
        if (lowest[state] == position[state]) {
          int[] members = Arrays.stream(open, position[state], opened).sorted().toArray();
          opened = position[state];
          Arrays.stream(members).forEach(member -> assigned[member] = true);
          if (Arrays.stream(members).noneMatch(member -> leaks[member])) {
            closed.add(members);
          }
        }
        continue;
      }
      int target = targets[nextMove[state]];
      if (position[target] < 0) {
        position[target] = opened;
        lowest[target] = opened;
        open[opened++] = target;
        path[++depth] = target;
        continue;
      }
      nextMove[state]++;
      if (assigned[target]) {
        leaks[state] = true;
      } else {
        lowest[state] = Math.min(lowest[state], lowest[target]);
      }
    }
    return closed;
  }

  /** The stationary probability of each member of a closed class, if it can be had exactly. */
  public Optional<double[]> solve(int[] members) {
    MarkovChain chain = restrictedTo(members);
    Optional<double[]> iterated = members.length > SMALL ? chain.iterate() : Optional.empty();
    return iterated.isPresent() || members.length > MAX_DENSE ? iterated : chain.eliminate();
  }

  private MarkovChain restrictedTo(int[] members) {
    if (members.length == states) {
      return this;
    }
    MarkovChain chain = new MarkovChain();
    for (int state : members) {
      for (int move = firstMove[state]; move < firstMove[state + 1]; move++) {
        chain.addMove(Arrays.binarySearch(members, targets[move]), rates[move]);
      }
      chain.endState();
    }
    return chain;
  }

  /** Grassmann–Taksar–Heyman elimination. It never subtracts, so it is accurate on stiff chains. */
  private Optional<double[]> eliminate() {
    double[][] matrix = new double[states][states];
    for (int state = 0; state < states; state++) {
      for (int move = firstMove[state]; move < firstMove[state + 1]; move++) {
        matrix[state][targets[move]] += rates[move];
      }
    }
    double[] pivots = new double[states];
    for (int last = states - 1; last > 0; last--) {
      double[] exits = matrix[last];
      pivots[last] = Arrays.stream(exits, 0, last).sum();
      if (pivots[last] < SMALLEST_PIVOT) {
        return Optional.empty();
      }
      for (int state = 0; state < last; state++) {
        exits[state] /= pivots[last];
      }
      for (int state = 0; state < last; state++) {
        addScaled(matrix[state], exits, matrix[state][last], last);
      }
    }
    double[] chances = new double[states];
    chances[0] = 1;
    for (int next = 1; next < states; next++) {
      for (int state = 0; state < next; state++) {
        chances[next] += chances[state] * matrix[state][next] / pivots[next];
      }
      chances = MathArrays.normalizeArray(chances, 1);
    }
    return Optional.of(chances);
  }

  private static void addScaled(double[] row, double[] other, double factor, int length) {
    if (factor > 0) {
      for (int index = 0; index < length; index++) {
        row[index] += factor * other[index];
      }
    }
  }

  /**
   * A chain with slow parts can look converged when it is not, so the answer counts only if two
   * very different starts both reach it.
   */
  private Optional<double[]> iterate() {
    double[] spread = new double[states];
    Arrays.fill(spread, 1);
    double[] single = new double[states];
    single[0] = 1;
    return gaussSeidel(spread)
        .filter(one -> gaussSeidel(single).filter(other -> agree(one, other, 1e-10)).isPresent());
  }

  /** Passes the flow that waits at each state on to its targets, until the amounts repeat. */
  private Optional<double[]> gaussSeidel(double[] waiting) {
    double[] exitRates = new double[states];
    Arrays.setAll(exitRates, s -> Arrays.stream(rates, firstMove[s], firstMove[s + 1]).sum());
    double[] chances = new double[states];
    double[] before = new double[states];
    for (int sweep = 0; sweep < Math.min(MAX_SWEEPS, MAX_MOVES_SWEPT / moves); sweep++) {
      for (int state = 0; state < states; state++) {
        double chance = DAMPING * waiting[state] / exitRates[state];
        waiting[state] *= 1 - DAMPING;
        for (int move = firstMove[state]; move < firstMove[state + 1]; move++) {
          waiting[targets[move]] += chance * rates[move];
        }
        chances[state] = chance;
      }
      if (agree(chances, before, 1e-13)) {
        return Optional.of(MathArrays.normalizeArray(chances, 1));
      }
      System.arraycopy(chances, 0, before, 0, states);
    }
    return Optional.empty();
  }

  /** Compares by relative error, since a parent cache's requests may come only from rare states. */
  private static boolean agree(double[] one, double[] other, double tolerance) {
    for (int state = 0; state < one.length; state++) {
      if (!(Math.abs(one[state] - other[state]) <= tolerance * (one[state] + 1e-40))) {
        return false;
      }
    }
    return true;
  }
}
