package io.rankcache.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Cache;
import io.rankcache.Ranking;
import io.rankcache.internal.store.EntryTimes.Basis;
import io.rankcache.internal.view.AbstractCache;
import java.util.HashSet;
import java.util.List;

/** What must hold of any cache that no thread is using. */
public final class Invariants {
  private Invariants() {}

  public static <K, V> void check(Cache<K, V> cache) {
    cache.cleanUp();
    check(((AbstractCache<K, V, ?>) cache).store);
  }

  private static <K, V, S> void check(Store<K, V, S> store) {
    List<Node<K, S>> nodes = store.table.nodes().toList();
    assertThat(store.evictor.size()).as("size").isEqualTo(nodes.size());
    for (Node<K, S> node : nodes) {
      assertThat(node.state).as("state").isNotNull().isNotInstanceOf(KeyLock.class);
      assertThat(node.slot).as("slot").isNotIn(Node.ABSENT, Node.EVICTED);
      assertThat(store.peek(node, store.now())).as("live value").isNotNull();
      assertThat(node.slot == Node.PENDING).isEqualTo(!store.holder.isDone(node.value()));
      assertThat(store.table.get(node.key, node.hash)).as("reachable").isNotNull();
    }
    assertThat(nodes).as("unfinished futures").containsAll(store.pendingWork.unfinished);
    for (Basis basis : store.lifetimes == null ? List.<Basis>of() : store.lifetimes.bases) {
      List<Node<K, S>> queued = store.evictor.byTime(basis, true, Integer.MAX_VALUE, store.now());
      List<Node<K, S>> settled = nodes.stream().filter(node -> node.slot != Node.PENDING).toList();
      assertThat(queued).hasSameSizeAs(settled);
      assertThat(new HashSet<>(queued)).isEqualTo(new HashSet<>(settled));
    }
    if (store.evictor.isBounded()) {
      List<Node<K, S>> weighty =
          nodes.stream().filter(node -> node.slot != Node.PENDING && node.weight() > 0).toList();
      List<Node<K, S>> ranked =
          store.evictor.ranked(Ranking::ranks, Integer.MAX_VALUE, store.now());
      assertThat(ranked).hasSameSizeAs(weighty);
      assertThat(new HashSet<>(ranked)).isEqualTo(new HashSet<>(weighty));
      assertThat(store.evictor.weight())
          .isEqualTo(weighty.stream().mapToLong(Node::weight).sum())
          .isLessThanOrEqualTo(store.evictor.maximum());
    }
  }
}
