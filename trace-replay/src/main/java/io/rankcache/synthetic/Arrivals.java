package io.rankcache.synthetic;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.RejectionInversionZipfSampler;

/** An endless stream of requests. */
interface Arrivals {

  /** Moves to the next request and returns its key, which is at least 1. */
  long nextKey();

  /** The time of the current request, in seconds from the start. {@code position} counts from 0. */
  default double seconds(long position) {
    return position / 100.0;
  }

  static Arrivals zipf(int objects, double exponent, UniformRandomProvider random) {
    DiscreteSampler sampler = RejectionInversionZipfSampler.of(random, objects, exponent);
    return sampler::sample;
  }

  static Arrivals loop(int objects) {
    return new Arrivals() {
      private long position;

      @Override
      public long nextKey() {
        return position++ % objects + 1;
      }
    };
  }
}
