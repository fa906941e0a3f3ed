package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.table.iceberg.IcebergBatch;
import dev.larder.spark.internal.ui.ScanEvent;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.HiveTableRelation;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.RowDataSourceScanExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanExecBase;
import org.apache.spark.sql.execution.datasources.v2.orc.OrcScan;
import org.apache.spark.sql.execution.datasources.v2.parquet.ParquetScan;
import org.jspecify.annotations.Nullable;

/** Knows the scans of Parquet and ORC data that Larder never serves, and says why. */
final class OtherScans {
  static final String STREAM = "a stream reads each file only once";
  static final String HUDI =
      "Hudi resolves columns and merges log files in its own way, which differs between its releases";

  private static final String HIVE_SCAN = "org.apache.spark.sql.hive.execution.HiveTableScanExec";

  private OtherScans() {}

  /** Whether an object is of one of Hudi's classes, some of which lie in Spark's packages. */
  static boolean isHudis(Object value) {
    String name = value.getClass().getName();
    return name.startsWith("org.apache.hudi.") || name.contains("Hoodie");
  }

  /** Why a leaf of a plan is not cached, or null if no user would expect that it is. */
  static @Nullable String whyNotCached(SparkPlan leaf) {
    if (leaf instanceof DataSourceV2ScanExecBase v2 && v2.scan() != null) {
      return ofV2Scan(v2);
    } else if (leaf instanceof RowDataSourceScanExec rows) {
      return isHudis(rows.relation()) ? HUDI : null;
    } else if (leaf instanceof FileSourceScanExec files) {
      return isHudis(files.relation().fileFormat()) ? HUDI : null;
    } else if (leaf.getClass().getName().equals(HIVE_SCAN)) {
      String serde = hiveTable(leaf).storage().serde().getOrElse(() -> "");
      String format =
          serde.contains(".parquet.") ? "Parquet" : serde.contains(".orc.") ? "Orc" : null;
      return format == null
          ? null
          : "Hive's SerDe reads it; Larder caches the tables that spark.sql.hive.convertMetastore"
              + format
              + " converts";
    }
    return null;
  }

  /** The name of a leaf's table, for Larder's tab. */
  static String tableOf(SparkPlan leaf) {
    if (leaf instanceof BatchScanExec batch) {
      return batch.table().name();
    }
    return leaf.getClass().getName().equals(HIVE_SCAN)
        ? ScanEvent.nameOf(hiveTable(leaf).identifier())
        : leaf.nodeName().strip();
  }

  private static @Nullable String ofV2Scan(DataSourceV2ScanExecBase leaf) {
    Object scan = leaf.scan();
    boolean isDeltas = scan.getClass().getName().startsWith("io.delta.");
    if (!(leaf instanceof BatchScanExec)) {
      return isDeltas || IcebergBatch.matches(leaf) ? STREAM : null;
    } else if (scan instanceof ParquetScan || scan instanceof OrcScan) {
      return "it is a V2 file scan; add %s to spark.sql.sources.useV1SourceList"
          .formatted(scan instanceof OrcScan ? "orc" : "parquet");
    } else if (isDeltas) {
      return "Delta's V2 connector reads it, and Larder caches only Delta's V1 scans";
    }
    return isHudis(scan) ? HUDI : null;
  }

  private static CatalogTable hiveTable(SparkPlan leaf) {
    return ((HiveTableRelation) Reflection.call(leaf, "relation")).tableMeta();
  }
}
