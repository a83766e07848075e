package io.rankcache.replay.internal;

import io.rankcache.trace.ReadOptions;

/** The settings that all caches of a study share. */
public record Rules(Warmup warmup, long seed, boolean perObject, ReadOptions.Progress progress) {}
