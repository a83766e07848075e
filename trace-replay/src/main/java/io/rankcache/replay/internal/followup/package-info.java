/** The further studies whose results a table or a page shows beside a study's findings. */
@NullMarked
package io.rankcache.replay.internal.followup;

import org.jspecify.annotations.NullMarked;
