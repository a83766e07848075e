package io.rankcache.replay;

import io.rankcache.trace.ReadOptions;

/** What holds for every cache of a study. */
record Rules(Warmup warmup, long seed, boolean perObject, ReadOptions.Progress progress) {}
