package io.rankcache.internal.store;

import io.rankcache.internal.store.EntryTimes.Basis;
import io.rankcache.internal.store.ExpiryQueue.Queued;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Finds the expired entries in all of a cache's {@link ExpiryQueue}s, and tells readers when there
 * may be one. Guarded by the evictor's lock, but for {@link #isDue}, {@link #delay} and {@link
 * #shorten}.
 */
final class Deadlines<K, S> {
  /** How soon to look again when every entry that is due has its key locked. */
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  private final List<ExpiryQueue<K, S>> queues;
  private final EntryTimes<K, ?> lifetimes;

  /** Entries whose life a read has shortened. The hit buffer might drop that, so they wait here. */
  private final Set<Node<K, S>> shortened = ConcurrentHashMap.newKeySet();

  /** No later than the first deadline. Every read looks at it, so it is changed rarely. */
  private volatile long due;

  private volatile boolean occupied;

  Deadlines(List<ExpiryQueue<K, S>> queues, EntryTimes<K, ?> lifetimes) {
    this.queues = queues;
    this.lifetimes = lifetimes;
  }

  boolean isDue(long now) {
    return delay(now) <= 0;
  }

  /** The time until there may be an entry to remove, or {@link Long#MAX_VALUE}. */
  long delay(long now) {
    if (lifetimes.isVariable() && !shortened.isEmpty()) {
      return 0;
    }
    return occupied ? due - now : Long.MAX_VALUE;
  }

  void shorten(Node<K, S> node) {
    shortened.add(node);
  }

  /** Takes up to {@code limit} of the entries given to {@link #shorten}, and returns how many. */
  int drainShortened(int limit, Consumer<Node<K, S>> action) {
    if (shortened.isEmpty()) {
      return 0;
    }
    int taken = 0;
    for (Iterator<Node<K, S>> nodes = shortened.iterator();
        taken < limit && nodes.hasNext();
        taken++) {
      Node<K, S> node = nodes.next();
      nodes.remove();
      action.accept(node);
    }
    return taken;
  }

  /** Brings {@link #due} forward if an entry that was just queued expires before it. */
  void scheduled(Node<K, S> node, long now) {
    long deadline = lifetimes.deadline(node, now);
    if (!occupied || deadline - due < 0) {
      due = deadline;
      occupied = true;
    }
  }

  /** Reads the first deadline from the queues. */
  void update() {
    boolean found = false;
    long first = 0;
    for (int i = 0; i < queues.size(); i++) {
      if (!queues.get(i).isEmpty()) {
        long deadline = queues.get(i).firstDeadline();
        first = found && first - deadline < 0 ? first : deadline;
        found = true;
      }
    }
    if (found != occupied || first != due) {
      due = found ? first : due;
      occupied = found;
    }
  }

  /** See {@link ExpiryQueue#collectExpired}. */
  int collectExpired(long now, int limit, List<Node<K, S>> expired) {
    int examined = 0;
    for (ExpiryQueue<K, S> queue : queues) {
      examined += queue.isEmpty() ? 0 : queue.collectExpired(now, limit - examined, expired);
    }
    update();
    if (examined == 0 && limit > 0 && occupied && due - now <= 0) {
      due = now + RETRY_NANOS;
    }
    return examined;
  }

  /** The first {@code limit} live entries by one of their times. */
  List<Node<K, S>> byTime(Basis basis, boolean earliestFirst, int limit, long now) {
    List<Queued<K, S>> copy = new ArrayList<>();
    for (ExpiryQueue<K, S> queue : queues) {
      if (queue.basis == basis) {
        queue.copy(earliestFirst, limit, now, copy);
      }
    }
    copy.sort((a, b) -> Long.signum(earliestFirst ? a.time() - b.time() : b.time() - a.time()));
    return copy.stream().limit(limit).map(Queued::node).toList();
  }
}
