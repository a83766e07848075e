package io.rankcache.internal.store;

import com.github.benmanes.caffeine.cache.Scheduler;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Removes expired entries: a few on each call of the cache, and all when the scheduler or the user
 * asks. The rest is not handed to the executor, since a second thread would make a cache that one
 * thread uses drop hits, and so depart from its replay.
 */
public final class Sweeper<K, S> {
  /** The scheduler is not asked for anything sooner or more exact than this. */
  private static final long GRAIN = TimeUnit.MILLISECONDS.toNanos(250);

  /** How many entries one step of a call looks at. A call has at most one step of 64. */
  public enum Effort {
    HIT(16, false),
    MISS(64, false),
    BEFORE_WRITE(64, true),
    AFTER_WRITE(16, true),
    /** Goes on, this many at a time, until nothing is due. */
    ALL(256, true);

    private final int entries;
    private final boolean waitsForLock;

    Effort(int entries, boolean waitsForLock) {
      this.entries = entries;
      this.waitsForLock = waitsForLock;
    }
  }

  private final Evictor<K, S> evictor;
  private final Deadlines<K, S> deadlines;
  private final EntryTimes<K, ?> lifetimes;
  private final ObjLongConsumer<Node<K, S>> remover;
  private final @Nullable Scheduler scheduler;
  private final Executor executor;
  private final AtomicReference<Alarm> alarm = new AtomicReference<>();

  /** A listener that uses the cache must not sweep again, or the stack grows with each entry. */
  private final Set<Thread> sweeping = ConcurrentHashMap.newKeySet();

  Sweeper(
      Settings<K, ?> settings,
      Evictor<K, S> evictor,
      Deadlines<K, S> deadlines,
      EntryTimes<K, ?> lifetimes,
      ObjLongConsumer<Node<K, S>> remover) {
    this.evictor = evictor;
    this.deadlines = deadlines;
    this.lifetimes = lifetimes;
    this.remover = remover;
    this.scheduler = settings.guardedScheduler();
    this.executor = settings.executorOrDefault();
  }

  void sweep(Effort effort, long now) {
    if (effort == Effort.ALL || deadlines.isDue(now)) {
      removeExpired(effort, now);
    }
    if (scheduler != null && effort != Effort.HIT) {
      setAlarm(now);
    }
  }

  /** Records that a read has shortened an entry's lifetime. */
  void shorten(Node<K, S> node, long now) {
    deadlines.shorten(node);
    sweep(Effort.MISS, now);
  }

  private void removeExpired(Effort effort, long now) {
    if (!sweeping.add(Thread.currentThread())) {
      return;
    }
    try {
      int examined;
      do {
        List<Node<K, S>> expired = new ArrayList<>();
        examined = evictor.collectExpired(now, effort.entries, effort.waitsForLock, expired);
        for (Node<K, S> node : expired) {
          remover.accept(node, now);
        }
      } while (effort == Effort.ALL && examined > 0);
    } finally {
      sweeping.remove(Thread.currentThread());
    }
  }

  private void setAlarm(long now) {
    while (scheduler != null) {
      long delay = Math.max(GRAIN, deadlines.delay(now));
      Alarm current = alarm.get();
      if (delay == Long.MAX_VALUE || (current != null && current.ringsBy(now, delay))) {
        return;
      }
      Alarm next = new Alarm(this, now + delay);
      if (alarm.compareAndSet(current, next)) {
        if (current != null) {
          current.cancel();
        }
        next.future = scheduler.schedule(executor, next, delay, TimeUnit.NANOSECONDS);
        next.setter = null;
        return;
      }
    }
  }

  /** One call from the scheduler. It does not keep an abandoned cache alive. */
  private static final class Alarm implements Runnable {
    private final WeakReference<Sweeper<?, ?>> sweeper;
    private final long time;
    private volatile @Nullable Thread setter = Thread.currentThread();
    private volatile @Nullable Future<?> future;

    Alarm(Sweeper<?, ?> sweeper, long time) {
      this.sweeper = new WeakReference<>(sweeper);
      this.time = time;
    }

    boolean ringsBy(long now, long delay) {
      Future<?> scheduled = future;
      if (scheduled == null) {
        return Thread.currentThread().equals(setter) || time - now <= delay + GRAIN;
      }
      // An alarm that is long overdue was lost by its executor, and must be replaced.
      return !scheduled.isDone() && time - now <= delay + GRAIN && now - time <= GRAIN;
    }

    void cancel() {
      Future<?> scheduled = future;
      if (scheduled != null) {
        scheduled.cancel(false);
      }
    }

    @Override
    public void run() {
      Sweeper<?, ?> owner = sweeper.get();
      if (owner == null) {
        return;
      }
      // A scheduler that runs its task at once must not be asked again from inside it.
      if (!Thread.currentThread().equals(setter)) {
        owner.alarm.compareAndSet(this, null);
      }
      owner.sweep(Effort.ALL, owner.lifetimes.now());
    }
  }
}
