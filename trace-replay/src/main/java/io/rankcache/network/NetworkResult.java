package io.rankcache.network;

import java.util.List;

/** What a whole tree of caches did. */
public final class NetworkResult {
  private final List<CacheResult> caches;
  private final long requests;
  private final List<String> warnings;

  NetworkResult(List<CacheResult> caches, long requests, List<String> warnings) {
    this.caches = List.copyOf(caches);
    this.requests = requests;
    this.warnings = List.copyOf(warnings);
  }

  /** Every cache, each before its children, so the root is first. */
  public List<CacheResult> caches() {
    return caches;
  }

  /** The requests to all leaves after the warm-up. */
  public long requests() {
    return requests;
  }

  /** The requests that no cache could serve. */
  public long misses() {
    return caches.get(0).requests() - caches.get(0).hits();
  }

  /** The share of requests that some cache served. */
  public double hitRatio() {
    return (double) (requests - misses()) / (double) requests;
  }

  /** Sentences about the input that a person should see. */
  public List<String> warnings() {
    return warnings;
  }
}
