package io.rankcache.internal.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * A concurrent hash table whose nodes are the cache's entries. A node stores its key's hash and is
 * removed by identity, so a key that changes after it was stored can always be removed.
 *
 * <p>The low bits of a hash pick one of 64 segments, each an array of bins that grows and shrinks
 * by itself. Writers hold the segment's monitor. Readers take no lock.
 *
 * <p>An entry cannot be copied, so a resize must not take it out from under a reader. Each bin is
 * therefore sorted by the reversed bits of the hash, as in split-ordered lists (Shalev and Shavit,
 * 2006). The two halves of a bin are then two runs of its chain. Growth publishes an array that
 * points at both runs, and only then cuts the chain between them. A reader that finds nothing
 * checks that its array is still current, and otherwise looks again.
 *
 * <p>A node that would make a chain too long goes to the {@link OverflowTree} instead.
 */
public final class NodeTable<K, S> {
  private static final int SEGMENT_BITS = 6;
  private static final int SEGMENTS = 1 << SEGMENT_BITS;
  private static final int MOST_BINS = 1 << (Integer.SIZE - SEGMENT_BITS);
  private static final int LONGEST_CHAIN = 8;

  private static final VarHandle ARRAY = MethodHandles.arrayElementVarHandle(Node[][].class);
  private static final VarHandle BIN = MethodHandles.arrayElementVarHandle(Node[].class);

  /** The bins of a segment that has never held a node. */
  private static final Node<?, ?>[] UNUSED = new Node<?, ?>[1];

  /** Each segment's bins. They are kept apart from the segments, which writers keep changing. */
  private final Node<?, ?>[][] arrays = new Node<?, ?>[SEGMENTS][];

  private final Segment[] segments = new Segment[SEGMENTS];
  private final OverflowTree<K, S> overflow = new OverflowTree<>();
  private final int fewestBins;

  /** The monitor of a segment, and the number of nodes in its bins. */
  private static final class Segment {
    int count;
  }

  NodeTable(int initialCapacity) {
    Arrays.fill(arrays, UNUSED);
    Arrays.setAll(segments, index -> new Segment());
    int bins = Math.max(1, initialCapacity / SEGMENTS * 4 / 3);
    fewestBins = Integer.highestOneBit(bins) << 1;
  }

  /** The hash under which a key is stored. Consecutive integers stay close together in memory. */
  public static int hash(Object key) {
    return spread(key.hashCode());
  }

  /** Turns a hash code into a stored hash, and back. */
  static int spread(int hash) {
    return hash ^ (hash >>> 16);
  }

  /** A key's node. It may hold only a lock, or have just been removed. */
  public @Nullable Node<K, S> get(Object key) {
    return get(key, hash(key));
  }

  @Nullable Node<K, S> get(Object key, int hash) {
    Node<?, ?>[] bins = binsOf(hash);
    Node<K, S> node = search(bins, key, hash);
    return node != null ? node : getAfterMiss(bins, key, hash);
  }

  /** Adds a node, unless its key already has one. */
  boolean add(Node<K, S> node) {
    int hash = node.hash;
    Segment segment = segments[hash & (SEGMENTS - 1)];
    synchronized (segment) {
      Node<?, ?>[] bins = binsOf(hash);
      if (bins == UNUSED) {
        bins = new Node<?, ?>[fewestBins];
        publish(hash, bins);
      }
      int index = indexOf(hash, bins);
      Node<K, S> previous = null;
      int length = 0;
      for (Node<K, S> other = head(bins, index); other != null; other = other.next) {
        if (other.hasKey(node.key, hash)) {
          return false;
        }
        previous = sortsBefore(hash, other.hash) ? previous : other;
        length++;
      }
      if (overflow.get(node.key, hash) != null) {
        return false;
      }
      if (length >= LONGEST_CHAIN) {
        node.lazySetNext(node); // marks a member of the tree
        overflow.add(node);
        return true;
      }
      node.lazySetNext(previous == null ? head(bins, index) : previous.next);
      link(bins, index, previous, node);
      if (++segment.count > bins.length - (bins.length >>> 2) && bins.length < MOST_BINS) {
        grow(hash, bins);
      }
      return true;
    }
  }

  /** Removes a node if it is still here. A reader at that node can still follow its link. */
  void remove(Node<K, S> node) {
    int hash = node.hash;
    Segment segment = segments[hash & (SEGMENTS - 1)];
    synchronized (segment) {
      if (node.next == node) {
        overflow.remove(node);
        node.lazySetNext(null);
        return;
      }
      Node<?, ?>[] bins = binsOf(hash);
      int index = indexOf(hash, bins);
      Node<K, S> previous = null;
      for (Node<K, S> other = head(bins, index); other != node; other = other.next) {
        if (other == null) {
          return;
        }
        previous = other;
      }
      link(bins, index, previous, node.next);
      if (--segment.count < bins.length >>> 3 && bins.length > fewestBins) {
        shrink(hash, bins);
      }
    }
  }

  /**
   * Every node, lazily and without a lock. A node that is present throughout comes exactly once.
   * Some may hold only a lock, or have been removed.
   */
  public Stream<Node<K, S>> nodes() {
    int traits = Spliterator.CONCURRENT | Spliterator.NONNULL;
    return StreamSupport.stream(Spliterators.spliteratorUnknownSize(new Walk(), traits), false);
  }

  private @Nullable Node<K, S> search(Node<?, ?>[] bins, Object key, int hash) {
    Node<K, S> node = head(bins, indexOf(hash, bins));
    while (node != null && !node.hasKey(key, hash)) {
      node = node.next;
    }
    return node;
  }

  private @Nullable Node<K, S> getAfterMiss(Node<?, ?>[] searched, Object key, int hash) {
    Node<?, ?>[] bins = searched;
    while (bins != binsOf(hash)) {
      bins = binsOf(hash);
      Node<K, S> node = search(bins, key, hash);
      if (node != null) {
        return node;
      }
    }
    return overflow.get(key, hash);
  }

  private void grow(int hash, Node<?, ?>[] old) {
    Node<?, ?>[] bins = new Node<?, ?>[2 * old.length];
    Node<?, ?>[] cutAfter = new Node<?, ?>[old.length];
    for (int index = 0; index < old.length; index++) {
      Node<K, S> lastLow = null;
      Node<K, S> node = head(old, index);
      for (; node != null && indexOf(node.hash, bins) == index; node = node.next) {
        lastLow = node;
      }
      bins[index] = lastLow == null ? null : old[index];
      bins[index + old.length] = node;
      cutAfter[index] = node == null ? null : lastLow;
    }
    publish(hash, bins);
    for (Node<?, ?> node : cutAfter) {
      if (node != null) {
        node.lazySetNext(null);
      }
    }
  }

  /** Joins pairs of chains. A reader of the old array merely passes some extra nodes. */
  private void shrink(int hash, Node<?, ?>[] old) {
    Node<?, ?>[] bins = Arrays.copyOf(old, old.length / 2);
    for (int index = 0; index < bins.length; index++) {
      Node<K, S> high = head(old, index + bins.length);
      if (high != null) {
        Node<K, S> last = null;
        for (Node<K, S> node = head(old, index); node != null; node = node.next) {
          last = node;
        }
        link(bins, index, last, high);
      }
    }
    publish(hash, bins);
  }

  private void link(
      Node<?, ?>[] bins, int index, @Nullable Node<K, S> previous, @Nullable Node<K, S> node) {
    if (previous == null) {
      BIN.setVolatile(bins, index, node);
    } else {
      previous.next = node;
    }
  }

  private Node<?, ?>[] binsOf(int hash) {
    return (Node<?, ?>[]) ARRAY.getVolatile(arrays, hash & (SEGMENTS - 1));
  }

  private void publish(int hash, Node<?, ?>[] bins) {
    ARRAY.setVolatile(arrays, hash & (SEGMENTS - 1), bins);
  }

  @SuppressWarnings("unchecked") // the bins hold only this table's nodes
  private @Nullable Node<K, S> head(Node<?, ?>[] bins, int index) {
    return (Node<K, S>) BIN.getVolatile(bins, index);
  }

  private static int indexOf(int hash, Node<?, ?>[] bins) {
    return (hash >>> SEGMENT_BITS) & (bins.length - 1);
  }

  /** Compares reversed bits: the hash that has 0 in the lowest differing bit comes first. */
  private static boolean sortsBefore(int hash, int other) {
    return (other & Integer.lowestOneBit(hash ^ other)) != 0;
  }

  /**
   * Visits a bin at a time, in the order of reversed hashes. A position in that order means the
   * same in an array of any length, so a resize makes the walk neither skip nor repeat.
   */
  private final class Walk implements Iterator<Node<K, S>> {
    /** The overflow tree as it was at the start. It comes last. */
    private final Iterator<Node<K, S>> overflowed = overflow.iterator();

    private final Queue<Node<K, S>> bin = new ArrayDeque<>();

    /** The segment in the high half, and the reversed rest of the hash in the low half. */
    private long position;

    @Override
    public boolean hasNext() {
      while (bin.isEmpty() && position >>> Integer.SIZE < SEGMENTS) {
        readBin();
      }
      return !bin.isEmpty() || overflowed.hasNext();
    }

    @Override
    public Node<K, S> next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return bin.isEmpty() ? overflowed.next() : bin.remove();
    }

    private void readBin() {
      int segment = (int) (position >>> Integer.SIZE);
      Node<?, ?>[] bins = binsOf(segment);
      long end = (position | (0xFFFF_FFFFL >>> Integer.numberOfTrailingZeros(bins.length))) + 1;
      int index = Integer.reverse((int) position) & (bins.length - 1);
      for (Node<K, S> node = head(bins, index); node != null; node = node.next) {
        long place =
            (long) segment << Integer.SIZE
                | Integer.toUnsignedLong(Integer.reverse(node.hash >>> SEGMENT_BITS));
        if (place >= position && place < end) {
          bin.add(node);
        }
      }
      if (bins == binsOf(segment)) {
        position = end;
      } else {
        bin.clear();
      }
    }
  }
}
