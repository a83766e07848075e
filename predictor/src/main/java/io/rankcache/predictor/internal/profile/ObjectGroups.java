package io.rankcache.predictor.internal.profile;

import java.io.Serializable;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Objects grouped by request count and size.
 *
 * <p>Groups start exact and lose one bit of precision whenever there are too many. Adding objects
 * never lowers the number of groups, so the final precision is the highest at which all the objects
 * fit, in whatever order they came.
 */
final class ObjectGroups implements Serializable {
  private static final long serialVersionUID = 1;

  /** More than 64 octaves of count times 64 of size, so the coarsest grouping always fits. */
  private static final int MAX_GROUPS = 8192;

  private static final int EXACT_BITS = 62;

  /** A count and a size, each cut to its leading bits. */
  private record Key(long count, long size) implements Serializable {
    /** The default would collide, as the low bits of both are zero. */
    @Override
    public int hashCode() {
      return Long.hashCode((count * 0x9E3779B97F4A7C15L + size) * 0x9E3779B97F4A7C15L);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key that && count == that.count && size == that.size;
    }
  }

  private static final class Group implements Serializable {
    private static final long serialVersionUID = 1;

    final SizeSums sizes = new SizeSums(1);
    long requests;

    /** A member's count and size, which all members share unless the group is mixed. */
    final Key member;

    boolean mixed;

    Group(Key member) {
      this.member = member;
    }
  }

  private HashMap<Key, Group> groups = new HashMap<>();
  private int bits = EXACT_BITS;

  void add(long count, long size) {
    Group group = groupOf(new Key(count, size));
    group.requests += count;
    group.sizes.add(0, size);
    trim();
  }

  void merge(ObjectGroups other) {
    regroup(Math.min(bits, other.bits));
    other.groups.values().forEach(this::absorb);
    trim();
  }

  /** Whether any group holds objects that differ. */
  boolean isBinned() {
    return groups.values().stream().anyMatch(group -> group.mixed);
  }

  /** A copy with the highest precision whose {@link #rows} take at most so many characters. */
  ObjectGroups within(int characters, boolean withSizes) {
    ObjectGroups copy = new ObjectGroups();
    copy.merge(this);
    while (copy.bits > 0 && SummaryBuilder.textLength(copy.rows(withSizes)) > characters) {
      int before = copy.groups.size();
      while (copy.bits > 0 && copy.groups.size() == before) {
        copy.regroup(copy.bits - 1);
      }
    }
    return copy;
  }

  /** Rows of objects, their requests and perhaps their mean size, the most requested first. */
  long[][] rows(boolean withSizes) {
    Comparator<Key> order = Comparator.comparingLong(Key::count).thenComparingLong(Key::size);
    return groups.entrySet().stream()
        .sorted(Map.Entry.comparingByKey(order.reversed()))
        .map(Map.Entry::getValue)
        .map(
            group ->
                withSizes
                    ? new long[] {group.sizes.count(0), group.requests, group.sizes.mean(0)}
                    : new long[] {group.sizes.count(0), group.requests})
        .toArray(long[][]::new);
  }

  private Group groupOf(Key member) {
    Key key = new Key(leadingBits(member.count()), leadingBits(member.size()));
    Group group = groups.computeIfAbsent(key, unused -> new Group(member));
    group.mixed |= !group.member.equals(member);
    return group;
  }

  private long leadingBits(long value) {
    int dropped = Math.max(0, Bins.octave(value) - 1 - bits);
    return value >>> dropped << dropped;
  }

  private void absorb(Group other) {
    Group group = groupOf(other.member);
    group.mixed |= other.mixed;
    group.requests += other.requests;
    group.sizes.add(0, other.sizes, 0);
  }

  private void trim() {
    while (groups.size() > MAX_GROUPS) {
      regroup(bits - 1);
    }
  }

  private void regroup(int fewerBits) {
    Map<Key, Group> finer = groups;
    bits = fewerBits;
    groups = new HashMap<>();
    finer.values().forEach(this::absorb);
  }
}
