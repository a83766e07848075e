package io.rankcache.report.internal.output;

import io.rankcache.predictor.Prediction;
import io.rankcache.replay.Findings;
import io.rankcache.replay.Result;
import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.List;

/** A study's findings as CSV. The columns are the same for every command. */
public final class FindingsCsv {
  private FindingsCsv() {}

  /** Writes a row for each result or, per object, for each key within each result. */
  public static void write(
      WorkloadSummary summary, Findings findings, boolean perObject, Writer out)
      throws IOException {
    if (perObject) {
      out.write("key,policy,capacity,unit,requests,hits,observed,stationary,exact");
      boolean byTtl = findings.ttls().size() > 1;
      out.write(byTtl ? ",ttl\n" : "\n");
      for (Result result : findings.results()) {
        objects(summary, result, byTtl, out);
      }
      return;
    }
    List<ResultColumn> columns = ResultColumn.of(findings);
    Csv.row(out, columns.stream().map(ResultColumn::name).toArray());
    for (Result result : findings.results()) {
      Csv.row(out, columns.stream().map(column -> column.value().apply(result)).toArray());
    }
  }

  private static void objects(WorkloadSummary summary, Result result, boolean byTtl, Writer out)
      throws IOException {
    for (int i = 0; i < summary.keys().size(); i++) {
      int object = i;
      Object[] cells = {
        summary.keys().get(object),
        result.policy(),
        result.capacity().amount(),
        Text.name(result.capacity().unit()),
        result.observed().map(observed -> observed.requests(object)),
        result.observed().map(observed -> observed.hits(object)),
        result.observed().map(observed -> observed.hitRatio(object)),
        result.hitProbability(object),
        result.stationary().map(Prediction::exact),
        ResultExpiry.of(result).ttlValue()
      };
      Csv.row(out, byTtl ? cells : Arrays.copyOf(cells, cells.length - 1));
    }
  }
}
