/**
 * Fits and replays logs that are too large for one machine, on Apache Spark. {@link
 * io.rankcache.spark.Main} is the job for {@code spark-submit}, and {@link
 * io.rankcache.spark.SparkTrace} takes a Dataset.
 */
@NullMarked
package io.rankcache.spark;

import org.jspecify.annotations.NullMarked;
