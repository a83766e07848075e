package io.rankcache;

import java.util.Collection;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds a key's node, and hands out the {@link Claim} on it to one thread at a time. */
final class Table<K, S> {
  private final ConcurrentHashMap<K, Node<K, S>> nodes;
  private final Function<K, Node<K, S>> nodeFactory;
  private final Consumer<Claim<K, S>> release;

  /** Loads that lost their node but still run. The next load of the key waits for them. */
  private final ConcurrentHashMap<K, Claim<K, S>> overtaken = new ConcurrentHashMap<>();

  Table(int initialCapacity, Function<K, Node<K, S>> nodeFactory, Consumer<Claim<K, S>> release) {
    this.nodes = new ConcurrentHashMap<>(initialCapacity);
    this.nodeFactory = nodeFactory;
    this.release = release;
  }

  @Nullable Node<K, S> get(Object key) {
    return nodes.get(key);
  }

  /** Every node, including those that only hold a claim and those just removed. */
  Collection<Node<K, S>> nodes() {
    return nodes.values();
  }

  /**
   * Claims a key, present or not, waiting for its holder.
   *
   * @param rival if given, a running load is overtaken instead of awaited
   */
  Claim<K, S> claim(K key, Claim.@Nullable Rival rival) {
    while (true) {
      Node<K, S> node = nodes.get(key);
      Claim<K, S> claim = node == null ? claimAbsent(key, false) : contest(node, rival);
      if (claim != null) {
        return claim;
      }
    }
  }

  /** Claims an entry, unless it is claimed or removed. */
  @SuppressWarnings("unchecked") // a state that is no claim is an S
  @Nullable Claim<K, S> tryClaim(Node<K, S> node) {
    while (true) {
      Object state = node.state;
      if (state == null || state instanceof Claim) {
        return null;
      }
      Claim<K, S> claim = new Claim<>(node, (S) state, release);
      if (node.casState(state, claim)) {
        return claim;
      }
    }
  }

  /** Claims a key for a load, unless it has a node or an earlier load of it still runs. */
  @Nullable Claim<K, S> tryClaimForLoad(K key) {
    Claim<K, S> load = claimAbsent(key, true);
    if (load == null) {
      return null;
    }
    // In this order: a load that is overtaken while an earlier one runs is not on record itself.
    Claim<K, S> earlier = overtaken.get(key);
    if ((earlier == null || earlier.isDone()) && load.isLoading()) {
      return load;
    }
    unclaim(load);
    return null;
  }

  /** Waits out whatever kept a key from being loaded, and returns the value stored by that. */
  @Nullable S awaitTurn(K key) {
    Node<K, S> node = nodes.get(key);
    Claim<K, S> holder = node == null ? overtaken.get(key) : holderOf(node);
    if (holder == null) {
      return null;
    }
    holder.await();
    return holder.original == null ? holder.value() : null;
  }

  /** Gives up a claim, leaving its value in the node. */
  void unclaim(Claim<K, S> claim) {
    Node<K, S> node = claim.node;
    if (claim.seal() != null) {
      claim.finish();
      overtaken.remove(node.key, claim);
      return;
    }
    S value = claim.value();
    if (node.state == claim) {
      node.lazySetState(value);
    }
    claim.finish();
    if (value == null) {
      forget(node);
    }
  }

  /** Drops a node whose state is null. Whoever meets one may do so. */
  void forget(Node<K, S> node) {
    nodes.remove(node.key, node);
  }

  private @Nullable Claim<K, S> claimAbsent(K key, boolean load) {
    Claim<K, S> claim = new Claim<>(key, nodeFactory, load, release);
    claim.node.lazySetState(claim);
    return nodes.putIfAbsent(key, claim.node) == null ? claim : null;
  }

  /** Makes one attempt to claim a node. */
  @SuppressWarnings("ThreadPriorityCheck") // the other thread is a few instructions from done
  private @Nullable Claim<K, S> contest(Node<K, S> node, Claim.@Nullable Rival rival) {
    Claim<K, S> holder = holderOf(node);
    if (holder == null) {
      return tryClaim(node);
    }
    if (rival == null || !holder.isLoad()) {
      holder.await();
    } else if (holder.overtake(rival)) {
      return takeOver(holder);
    } else {
      Thread.yield(); // the load was just sealed, or another rival is about to take the node
    }
    return null;
  }

  private Claim<K, S> takeOver(Claim<K, S> load) {
    Node<K, S> node = load.node;
    overtaken.merge(node.key, load, (earlier, later) -> earlier.isDone() ? later : earlier);
    if (load.isDone()) {
      overtaken.remove(node.key, load);
    }
    Claim<K, S> claim = new Claim<>(node, null, release);
    node.state = claim;
    return claim;
  }

  @SuppressWarnings("unchecked") // a node holds only claims on itself
  private @Nullable Claim<K, S> holderOf(Node<K, S> node) {
    Object state = node.state;
    if (state == null) {
      forget(node);
    }
    return state instanceof Claim ? (Claim<K, S>) state : null;
  }
}
