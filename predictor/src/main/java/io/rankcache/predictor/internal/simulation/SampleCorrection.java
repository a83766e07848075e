package io.rankcache.predictor.internal.simulation;

/**
 * Estimates the hit ratio over all keys from the misses of a hash sample of them.
 *
 * <p>Whether a few hot keys are sampled changes a sample's requests greatly, but its misses little.
 * The whole trace's requests were counted, so the sample's surplus or deficit is known. It is
 * assumed to miss as the hottest sampled keys do, and the misses are corrected by that much.
 *
 * @param expectedRequests the sampling rate times the counted requests for all keys
 * @param hotMissRatio the sampled keys' miss ratios, weighed by the fourth power of their requests
 */
public record SampleCorrection(double expectedRequests, double hotMissRatio) {
  /** Takes each sampled object's counted requests and hits. */
  public static SampleCorrection of(
      double expectedRequests, ObjectCounts requests, ObjectCounts hits) {
    double requested = requests.weigh(id -> cube(requests.get(id)));
    double hit = hits.weigh(id -> cube(requests.get(id)));
    return new SampleCorrection(expectedRequests, requested == 0 ? 0 : 1 - hit / requested);
  }

  /** The estimate, given the sample's counted requests and misses. */
  public double hitRatio(long requests, double misses) {
    return Math.max(0, Math.min(1, unclamped(requests, misses)));
  }

  /** The estimate without clamping to between 0 and 1, for measuring how far estimates spread. */
  public double unclamped(long requests, double misses) {
    return 1 - (misses - hotMissRatio * ((double) requests - expectedRequests)) / expectedRequests;
  }

  private static double cube(long count) {
    return (double) count * (double) count * (double) count;
  }
}
