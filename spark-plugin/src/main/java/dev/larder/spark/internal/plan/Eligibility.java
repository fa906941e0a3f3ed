package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.column.ColumnType;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.stock.ReaderSettings;
import dev.larder.spark.internal.table.delta.DeltaFormat;
import dev.larder.spark.internal.table.iceberg.IcebergBatch;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Decides whether Larder can give exactly the rows that Spark's reader would. */
final class Eligibility {
  /** A task holds buffers for each. */
  private static final int MAX_COLUMNS = 16_384;

  private Eligibility() {}

  /** Why the scan must be left to Spark, or null if it need not be. */
  static @Nullable String whyUnsupported(
      FileSourceScanExec scan, SourceFormat format, RowConstraints constraints) {
    HadoopFsRelation relation = scan.relation();
    FileFormat reader = relation.fileFormat();
    String whyNot = whyNotTheReader(scan, format);
    whyNot = whyNot != null ? whyNot : whyNotTheColumns(scan.requiredSchema());
    if (whyNot != null) {
      return whyNot;
    }
    if (!reader.supportBatch(relation.sparkSession(), scan.schema())) {
      return "Spark's vectorized reader is off, or does not read these types";
    }
    String setting = ReaderSettings.thatChoosesRows(relation);
    if (setting != null) {
      return setting + " makes Spark's reader leave rows out";
    }
    return PushedFilters.whyUnsupported(
        Scala.toJava(scan.dataFilters()), LarderScanExec.dataColumns(scan), constraints);
  }

  /** Why an Iceberg scan must be left to Iceberg, or null if it need not be. */
  static @Nullable String whyUnsupported(IcebergBatch scan, RowConstraints constraints) {
    String whyNot = whyNotTheColumns(scan.node().schema());
    whyNot = whyNot != null ? whyNot : scan.whyUnsupported();
    return whyNot != null
        ? whyNot
        : PushedFilters.whyUnsupported(
            PushedFilters.ofV2Scan(constraints),
            LarderBatchScanExec.columnsOf(scan.node()),
            constraints);
  }

  private static @Nullable String whyNotTheReader(FileSourceScanExec scan, SourceFormat format) {
    FileFormat reader = scan.relation().fileFormat();
    if (scan.logicalLink().isDefined() && scan.logicalLink().get().isStreaming()) {
      return OtherScans.STREAM;
    } else if (DeltaFormat.matches(reader)) {
      return DeltaFormat.whyUnsupported(scan);
    } else if (OtherScans.isHudis(reader)) {
      return OtherScans.HUDI;
    }
    return format.isExactly(reader)
        ? null
        : reader.getClass().getSimpleName() + " may read its files in its own way";
  }

  private static @Nullable String whyNotTheColumns(StructType schema) {
    int columns = 0;
    try {
      for (StructField field : schema.fields()) {
        columns += ColumnType.of(field.dataType()).streams().size();
      }
    } catch (UnsupportedOperationException e) {
      return e.getMessage();
    }
    return columns > MAX_COLUMNS
        ? "it reads more than " + MAX_COLUMNS + " columns and nested fields"
        : null;
  }
}
