/** The HTML report: its model, and the wording and charts that its templates lay out. */
@NullMarked
package io.rankcache.cli.report.internal;

import org.jspecify.annotations.NullMarked;
