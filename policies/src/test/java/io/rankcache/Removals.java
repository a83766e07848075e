package io.rankcache;

import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.RemovalListener;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A listener that writes down what it is told, as in {@code a=1 SIZE}. */
final class Removals implements RemovalListener<Object, Object> {
  final List<String> seen = Collections.synchronizedList(new ArrayList<>());

  /** A builder whose removals come here before the operation returns. */
  RankCache<Object, Object> builder() {
    return RankCache.newBuilder().executor(Runnable::run).removalListener(this);
  }

  @Override
  public void onRemoval(Object key, Object value, RemovalCause cause) {
    seen.add(key + "=" + value + " " + cause);
  }
}
