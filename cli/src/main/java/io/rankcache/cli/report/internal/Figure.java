package io.rankcache.cli.report.internal;

import java.util.List;

/** Charts and the words that say how to read them. Several charts are drawn small, side by side. */
record Figure(String caption, List<Chart> charts) {}
