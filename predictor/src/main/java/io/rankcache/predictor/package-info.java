/**
 * From requests to a workload profile, from rates or a profile to predicted hit ratios, and
 * observed against predicted. Nothing here touches a file.
 */
@NullMarked
package io.rankcache.predictor;

import org.jspecify.annotations.NullMarked;
