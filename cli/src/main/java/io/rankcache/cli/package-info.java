/**
 * The commands: arguments in, results out. Its classes are not an API; its flags and output are.
 */
@NullMarked
package io.rankcache.cli;

import org.jspecify.annotations.NullMarked;
