/** Results as tables, JSON and CSV. Not for users: it may change in any release. */
@NullMarked
package io.rankcache.cli.internal;

import org.jspecify.annotations.NullMarked;
