package io.rankcache.predictor;

import java.util.OptionalLong;

/**
 * The Zipf law most likely to have given a trace's request counts: the object of rank i is
 * requested at a rate proportional to i^−exponent.
 *
 * @param exponent 0 for uniform popularity, and larger the more it is skewed
 * @param population the objects under the law, requested or not; empty if the trace has too many
 *     rarely requested objects for any finite number
 * @param distance how badly the law fits, from 0 to 1: the largest difference, over all n, between
 *     the share of requests that went to the n most requested objects and the share that the law
 *     expects in a trace of this length
 */
public record ZipfFit(double exponent, OptionalLong population, double distance) {}
