package io.rankcache.spark;

import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.unix_micros;

import io.rankcache.trace.ReadOptions;
import io.rankcache.trace.internal.keys.SizeEvidence;
import io.rankcache.trace.internal.parse.Emitter;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** Turns a Dataset's rows into blocks. */
final class Rows {
  private static final List<DataType> TIMES =
      List.of(DataTypes.TimestampType, DataTypes.TimestampNTZType, DataTypes.DateType);

  private Rows() {}

  static JavaRDD<RequestBlock> blocks(
      Dataset<?> rows,
      String key,
      @Nullable String time,
      @Nullable String size,
      double sampleRate,
      long seed) {
    if (rows.isStreaming()) {
      throw new IllegalArgumentException("a streaming Dataset has no end; give a batch of it");
    }
    Column none = lit(null).cast(DataTypes.LongType);
    return rows.select(
            keyBytes(rows, key),
            time == null ? none : micros(rows, time),
            size == null ? none : bytes(rows, size))
        .javaRDD()
        .mapPartitionsWithIndex(
            (index, partition) ->
                RowConverter.blocks(
                    "the Dataset",
                    ReadOptions.defaults().withSample(sampleRate, seed),
                    partition,
                    Rows::feed),
            false);
  }

  private static void feed(Row row, RowConverter converter) {
    if (row.isNullAt(0)) {
      converter.skip();
      return;
    }
    converter.request(
        (byte[]) row.get(0),
        row.isNullAt(1) ? Emitter.NO_TIME : row.getLong(1),
        row.isNullAt(2) ? SizeEvidence.NONE : SizeEvidence.exact(row.getLong(2)));
  }

  /** A numeric key becomes its digits, as in a file, so that both sample the same keys. */
  private static Column keyBytes(Dataset<?> rows, String name) {
    DataType type = typeOf(rows, name);
    if (type.equals(DataTypes.BinaryType)) {
      return column(rows, name);
    }
    require(type instanceof StringType || type instanceof NumericType, name, type, "text");
    return column(rows, name).cast(DataTypes.StringType).cast(DataTypes.BinaryType);
  }

  private static Column micros(Dataset<?> rows, String name) {
    DataType type = typeOf(rows, name);
    if (TIMES.contains(type)) {
      return unix_micros(column(rows, name).cast(DataTypes.TimestampType));
    }
    require(type instanceof NumericType, name, type, "a timestamp or a number of seconds");
    return column(rows, name)
        .try_cast(DataTypes.createDecimalType(24, 6))
        .multiply(1_000_000)
        .try_cast(DataTypes.LongType);
  }

  private static Column bytes(Dataset<?> rows, String name) {
    DataType type = typeOf(rows, name);
    require(type instanceof NumericType, name, type, "a number of bytes");
    return column(rows, name).try_cast(DataTypes.LongType);
  }

  private static DataType typeOf(Dataset<?> rows, String name) {
    return Arrays.stream(rows.schema().fields())
        .filter(field -> field.name().equals(name))
        .map(StructField::dataType)
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "the Dataset has no column '%s'; name one of %s"
                        .formatted(name, String.join(", ", rows.columns()))));
  }

  /** Quoted, so that a dot in the name is not taken for a field of a structure. */
  private static Column column(Dataset<?> rows, String name) {
    return rows.col("`" + name.replace("`", "``") + "`");
  }

  private static void require(boolean fits, String name, DataType type, String wanted) {
    if (!fits) {
      throw new IllegalArgumentException(
          "column '%s' has the type %s; cast it to %s"
              .formatted(name, type.simpleString(), wanted));
    }
  }
}
